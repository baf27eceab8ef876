"""Names of choices that several layers share. Light, so that `--help` can list them."""

SEXES = ("male", "female", "total")
RULES = ("standard", "chiang", "uniform", "reed-merrell", "constant-force")
