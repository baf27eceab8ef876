"""The oldest ages: continuing a table that stops short, and spreading an open group."""

import numpy as np
from numpy.typing import ArrayLike

from lifecast.core import kernel
from lifecast.core.ages import Ages
from lifecast.core.arrays import Floats, ratio
from lifecast.core.errors import DataError, OptionError
from lifecast.lifetable.curves import fitted_curve
from lifecast.lifetable.hazards import by_age, hazards_of, shaped_like, single_rates

EXTENDED_TO = 110
# The mean age at death in an open group as old as this, in years past its start.
_LAST_YEARS = 1.5
_LAST_SURVIVORS = 1e-5
# Years over which a curve leaves the closed ages for the level that the open group asks of it.
_RAMP = 3.0


def extended(mx: ArrayLike, ages: Ages) -> tuple[Floats, Ages]:
    """Continue rates that stop at a closed age, by a Kannisto curve, to an open group at 110+.

    Age is the last axis. The given rates are unchanged, and the new groups are single years or
    five years wide, as the last given one is. Rates that end in an open group return as they are.
    """
    rates = checked_rates(mx, ages)
    if ages.end is None:
        return rates, ages
    step = 1 if ages.widths[-1] == 1 else 5
    added = Ages((*range(ages.end, EXTENDED_TO, step), max(ages.end, EXTENDED_TO)))
    given = by_age(rates)
    tail = fitted_curve("kannisto", given, ages).rates(_middles(added))
    return shaped_like(np.vstack([given, tail]), rates), Ages(ages.starts + added.starts)


def checked_rates(mx: ArrayLike, ages: Ages) -> Floats:
    rates = np.asarray(mx, float)
    if rates.shape[-1:] != (len(ages),):
        raise DataError(f"Rates of shape {rates.shape} do not end in one per age group ({ages}).")
    return rates


def curve_tail(
    law: str, rates: Floats, ages: Ages, open_rate: Floats | None, omega: int, rule: str
) -> Floats:
    """Rates from the end of the closed `ages` to omega+, as age × table.

    The fitted curve is raised or lowered until it gives the life expectancy 1 / `open_rate`.
    """
    tail_ages = Ages.single(ages.edges[-1], omega)
    middles = _middles(tail_ages)
    curve = fitted_curve(law, rates, ages).rates(middles)
    if open_rate is None:
        return curve
    # Where the closed ages are unknown, the open group alone sets the level.
    curve = np.where(np.isnan(curve), open_rate, curve)
    reach = -np.expm1(-(middles - middles[0] + 1) / _RAMP)[:, None]
    return _matched(curve, reach, tail_ages, open_rate, rule)


def linear_tail(start: int, omega: int, tables: int, sex: str, rule: str) -> Floats:
    """l falls evenly to 0 at omega. The last row is age omega − 1, which nobody survives."""
    left = np.arange(omega - start, 1, -1.0)[:, None]
    rates = np.vstack([single_rates(-np.log1p(-1 / left), start, sex, rule), [[2.0]]])
    return np.repeat(rates, tables, axis=1)


def exponential_tail(
    rates: Floats, ages: Ages, omega: int, sex: str, rule: str, ax: Floats | None
) -> Floats:
    """ln l falls evenly, to 1 survivor at omega of 100,000 at the table's first age."""
    start = ages.edges[-1]
    left = -np.log(_LAST_SURVIVORS) - hazards_of(rates, ages, sex, rule, ax).sum(axis=0)
    if np.any(left <= 0):
        raise OptionError(
            f"Under 1 in 100,000 reach age {start}, so the exponential closing has nobody to "
            "spread. Choose another closing, or a lower open age."
        )
    rate = single_rates(left[None] / (omega - start), start, sex, rule)
    return np.repeat(rate, omega - start + 1, axis=0)


def _middles(ages: Ages) -> Floats:
    return np.append(ages.midpoints[:-1], ages.starts[-1] + _LAST_YEARS)


def _matched(curve: Floats, reach: Floats, ages: Ages, open_rate: Floats, rule: str) -> Floats:
    """curve × exp(shift × reach), with each table's shift found by the secant method."""

    def excess(rates: Floats) -> Floats:
        expectancy = kernel.life_expectancy(rates.T, ages, ages.starts[:1], rule=rule)
        return np.log(expectancy[:, 0] * open_rate)

    rates, shift = curve, np.zeros_like(open_rate)
    gap, slope = excess(curve), np.full_like(open_rate, 0.55)
    for _ in range(40):
        unsettled = np.abs(gap) > 1e-11
        if not unsettled.any():
            break
        step = np.where(unsettled, np.clip(gap / slope, -2, 2), 0)
        shift += step
        rates = np.exp(shift * reach)
        rates *= curve
        before, gap = gap, excess(rates)
        slope = np.clip(np.nan_to_num(ratio(np.abs(before - gap), np.abs(step))), 0.05, 1)
    return np.where(np.isnan(open_rate), np.nan, rates)
