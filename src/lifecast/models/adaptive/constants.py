"""The constants of the adaptive model, which benchmarks/tune_adaptive.py estimates."""

import json
from dataclasses import asdict, dataclass
from functools import cache
from importlib.resources import files

STORED = files("lifecast.models.adaptive") / "constants.json"
# The exact ages at which `long_run` is given.
PATTERN_AGES = (0, 5, 15, 25, 35, 45, 55, 65, 75, 85)


@dataclass(frozen=True, kw_only=True)
class Constants:
    """Times are in years. The rest are in log rates, so that 0.02 is about 2%."""

    # A year's weight in the recent trend falls by e every `memory` years back, and that trend's
    # weight in the forecast every `fade` years ahead.
    memory: float
    fade: float
    # The yearly fall in death rates at PATTERN_AGES, and the standard error of its general level.
    long_run: tuple[float, ...]
    long_run_error: float
    # The yearly shock to all ages, per unit of the series' own volatility, and of the gap between
    # its recent trend and the long-run one.
    per_volatility: float
    per_gap: float
    # The share of what moves all ages that reaches age 90.
    share_at_90: float
    # Yearly shocks to neighbouring ages alone.
    young_shock: float
    old_shock: float
    # One age in one year, besides the chance in its count of deaths.
    scatter: float

    def to_json(self) -> str:
        return json.dumps(asdict(self), indent=2) + "\n"

    @classmethod
    def from_json(cls, text: str) -> "Constants":
        values = json.loads(text)
        return cls(**{**values, "long_run": tuple(values["long_run"])})


@cache
def stored_constants() -> Constants:
    return Constants.from_json(STORED.read_text(encoding="utf-8"))
