"""Charts. Each takes an optional matplotlib Axes as `ax`, and returns the Axes that it drew on."""

from importlib import import_module
from typing import Any

# Each chart's module, which is imported when first used.
_HOMES: dict[str, str] = {
    "fan": "fans",
    "standardised_fan": "fans",
    "period_and_cohort": "fans",
    "parameter": "parameters",
    "variance_shares": "parameters",
    "rates_by_age": "rates",
    "residual_map": "diagnostics",
    "residuals": "diagnostics",
    "autocorrelations": "diagnostics",
    "ranking": "populations",
    "trends": "populations",
    "life_table_column": "life_table",
    "exits_by_cause": "decrements",
    "elimination_gain": "decrements",
    "indicator": "indicators",
    "past_forecasts": "backtest",
    "score_by_horizon": "backtest",
    "outlay": "pensions",
    "pensioners": "pensions",
    "liability_distribution": "pensions",
    "stresses": "pensions",
    "pension_age": "pensions",
}
__all__ = [*_HOMES]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'lifecast.charts' has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
