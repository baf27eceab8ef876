"""Names of the life-table methods, default first. Light, so that `--help` can list them."""

EXPANSIONS = ("smooth", "udd", "constant-force", "balducci", "kostaki", "brass")
NEED_STANDARD_TABLE = ("kostaki", "brass")
FRACTIONAL = ("udd", "constant-force", "balducci")
CLOSINGS = ("kannisto", "gompertz", "makeham", "linear", "exponential")
GRADUATIONS = ("whittaker", "moving-average")
ASSUMPTIONS = ("constant-force", "udd", "textbook")
KINDS = ("exits", "dependent", "independent", "deaths", "rates")
OMEGA = 120
HIGHEST_OMEGA = 150
