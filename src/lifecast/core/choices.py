"""Names of choices that several layers share. Light, so that `--help` can list them."""

SEXES = ("male", "female", "total")
RULES = ("standard", "chiang", "uniform", "reed-merrell", "constant-force")
MODELS = ("lee-carter", "lee-miller", "bms", "li-lee", "apc", "rh", "cbd", "m7", "adaptive")
METHODS = ("svd", "approx", "wls", "poisson")
ADJUSTMENTS = ("deaths", "e0", "age-deaths", "none")
LINKS = ("log", "logit")
CRITERIA = ("sic", "aic")
UNIT_ROOT_TESTS = ("kpss", "adf")
JUMP_OFFS = ("observed", "fitted")
UNCERTAINTIES = ("trend", "index", "full")
RESAMPLINGS = ("semiparametric", "residual")
