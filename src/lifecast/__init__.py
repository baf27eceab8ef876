"""Mortality projection: Lee-Carter and its family, life tables and pension values, with bands."""

from importlib import import_module
from typing import Any

# Each name is imported when first used, so that `lifecast --help` stays quick.
_HOMES = {
    "LifecastError": "core.errors",
    "DataError": "core.errors",
    "OptionError": "core.errors",
    "FitError": "core.errors",
    "LifecastWarning": "core.notes",
    "Ages": "core.ages",
    "Dataset": "core.dataset",
    "Surface": "core.surface",
    "read": "readers.read",
    "greece": "readers.read",
    "Arima": "timeseries.arima",
    "LeeCarter": "models.lee_carter",
    "LeeMiller": "models.lee_miller",
    "BoothMaindonaldSmith": "models.bms",
    "LiLee": "models.li_lee",
    "AgePeriodCohort": "models.apc",
    "RenshawHaberman": "models.rh",
    "CairnsBlakeDowd": "models.cbd",
    "M7": "models.m7",
    "Adaptive": "models.adaptive",
    "project": "projection.project",
    "project_together": "projection.project",
    "Projection": "projection.projection",
    "LifeTable": "lifetable.table",
    "life_table": "lifetable.period",
    "graduate": "lifetable.graduation",
    "indicators": "lifetable.indicators",
    "decrement_table": "lifetable.decrement_inputs",
    "dependent_rates": "lifetable.conversions",
    "independent_rates": "lifetable.conversions",
    "read_decrements": "readers.decrements",
    "read_births": "readers.births",
    "read_standard": "readers.standards",
    "annuity": "pensions.annuities",
    "insurance": "pensions.annuities",
    "commutation": "pensions.commutation",
    "value": "pensions.valuing",
    "Valuation": "pensions.valuation",
    "pension_age": "pensions.pension_age",
    "cohort_life_expectancy": "pensions.cohort",
    "cohort_life_table": "pensions.cohort",
    "projected_qx": "pensions.sheets",
    "improvement_factors": "pensions.sheets",
    "survivorship_ratios": "pensions.sheets",
    "read_base_table": "readers.base_tables",
    "run_backtest": "runs.backtest",
    "Backtest": "backtest.result",
}
__all__ = [*_HOMES, "charts"]


def __getattr__(name: str) -> Any:
    if name == "charts":
        return import_module("lifecast.output.charts")
    if name not in _HOMES:
        raise AttributeError(f"module 'lifecast' has no attribute {name!r}")
    return getattr(import_module(f"lifecast.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
