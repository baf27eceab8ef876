"""Names, defaults and parsers of the pension options. Light, so that `--help` can use them."""

import datetime
import math
from decimal import Decimal, InvalidOperation
from typing import Any

# The first of each is the default.
BASES = ("cohort", "period")
TIMINGS = ("advance", "arrears")
PAYMENTS_A_YEAR = {"yearly": 1, "half-yearly": 2, "quarterly": 4, "monthly": 12}
FRACTIONAL_PAYMENTS = ("udd", "woolhouse")
SURVIVOR_STARTS = ("pension-age", "death")
AGE_DEFINITIONS = ("exact", "last-birthday")
TARGETS = ("years", "share")

INTEREST = 0.02
MARRIED = 0.8
AGE_GAP = 3
ADULT_AGE = 20
_HIGHEST_SCALING = 5


def rate(raw: Any) -> float:
    """`2%` or `0.02`. A bare `2` could be either 2% or 200%."""
    value, is_percent = _fraction(raw)
    if abs(value) >= 1 and not is_percent:
        raise ValueError(
            f"{value:g}% or {value / 100:g} if you mean {value:g} per cent, since a bare "
            f"{value:g} is ambiguous"
        )
    if not -0.5 < value < 1:
        raise ValueError("a yearly rate above -50% and below 100%, such as 2% or 0.02")
    return value


def share(raw: Any) -> float:
    value, _ = _fraction(raw)
    if not 0 <= value <= 1:
        raise ValueError("a share from 0 to 100%, such as 60% or 0.6")
    return value


def factor(raw: Any) -> float:
    value, _ = _fraction(raw)
    if not 0 < value <= _HIGHEST_SCALING:
        raise ValueError(f"a factor above 0 and up to {_HIGHEST_SCALING}, such as 90% or 0.9")
    return value


def frequency(raw: Any) -> str:
    """A name, or the payments in a year."""
    given = str(raw).strip().lower()
    for name, count in PAYMENTS_A_YEAR.items():
        if given in (name, str(count)):
            return name
    raise ValueError("yearly, half-yearly, quarterly or monthly")


def iso_date(raw: Any) -> str:
    """`2026-12-31`, or a year for its 1 January. Kept as text, which `run.json` can hold."""
    given = f"{raw:%Y-%m-%d}" if isinstance(raw, datetime.date) else str(raw).strip()
    try:
        date = datetime.date.fromisoformat(f"{given}-01-01" if len(given) == 4 else given)
    except ValueError:
        raise ValueError("a date as year-month-day, such as 2026-12-31") from None
    return date.isoformat()


def percent(value: float) -> str:
    return f"{100 * value:.6g}%"


def _fraction(raw: Any) -> tuple[float, bool]:
    """The value, NaN if there is none, and whether it had a per cent sign."""
    given = str(raw).strip().replace(",", ".").replace("−", "-")
    is_percent = given.endswith("%")
    try:
        # In decimal, so that 2.3% is the same number as 0.023.
        value = float(Decimal(given.removesuffix("%")).scaleb(-2 * is_percent))
    except (InvalidOperation, ArithmeticError, ValueError):
        value = math.nan
    return (value + 0.0 if math.isfinite(value) else math.nan), is_percent
