"""Between death rates and hazards, −ln(1 − q), under a rule. Arrays are age × table."""

import numpy as np

from lifecast.core import kernel, rules
from lifecast.core.ages import Ages
from lifecast.core.arrays import Floats

_HIGHEST_Q = 1 - 1e-15
# Up to this q, the kernel applies every rule as it is written.
_PLAIN_Q = 0.9


def by_age(values: Floats) -> Floats:
    """An array whose last axis is age, as age × table."""
    return np.moveaxis(values, -1, 0).reshape(values.shape[-1], -1)


def shaped_like(rows: Floats, original: Floats) -> Floats:
    """The reverse of `by_age`, with age still the slowest axis in memory."""
    return np.moveaxis(rows.reshape(len(rows), *original.shape[:-1]), 0, -1)


def hazards_of(rates: Floats, ages: Ages, sex: str, rule: str, ax: Floats | None = None) -> Floats:
    """The hazard of each of these closed groups."""
    # The kernel wants an open group, which changes no q below it.
    beyond = np.ones((1, rates.shape[1]))
    own = None if ax is None else np.vstack([ax, beyond]).T
    table = kernel.life_table(np.vstack([rates, beyond]).T, Ages(ages.edges), sex, rule, ax=own)
    return -np.log1p(-np.minimum(table.qx.T[:-1], _HIGHEST_Q))


def single_rates(hazards: Floats, first: int, sex: str, rule: str) -> Floats:
    """The rates at single ages from `first` that give these hazards."""
    if rule == "constant-force":
        return hazards.copy()
    ages = Ages.single(first, first + len(hazards) - 1, is_open=False)
    q = np.expm1(-hazards)
    return rates_of(np.clip(np.negative(q, out=q), 0, _HIGHEST_Q, out=q), ages, sex, rule)


def rates_of(q: Floats, ages: Ages, sex: str, rule: str, ax: Floats | None = None) -> Floats:
    """`kernel.rates_from_q`, whose slow search is spared for all but extreme cells."""
    rates = np.full_like(q, np.nan)
    for i in range(len(ages) - ages.is_open):
        infants = rates[0] if i and ages.starts[0] == 0 else None
        own = None if ax is None else ax[i]
        rates[i] = _inverted(q[i], ages.starts[i], ages.widths[i], sex, rule, infants, own)
    extreme = np.flatnonzero((q[: len(ages) - ages.is_open] > _PLAIN_Q).any(axis=1))
    for i in extreme.tolist():
        tables = q[i] > _PLAIN_Q
        # a at 1-4 depends on the rate at 0, so the search takes the two together.
        rows = slice(0 if i == 1 else i, i + 1)
        own = None if ax is None else ax[rows, tables].T
        part = ages.part(rows.start, rows.stop)
        rates[i, tables] = kernel.rates_from_q(q[rows, tables].T, part, sex, rule, ax=own)[:, -1]
    return rates


def _inverted(
    q: Floats,
    start: int,
    width: float,
    sex: str,
    rule: str,
    infants: Floats | None,
    own: Floats | None,
) -> Floats:
    """m = q / (n − (n − a) q), repeated where a depends on m."""
    q = np.minimum(q, _PLAIN_Q)
    rates = q / width
    for _ in range(100):
        lived = rules.time_lived(rule, sex, start, width, rates, 0 if infants is None else infants)
        if own is not None:
            lived = np.where(np.isnan(own), lived, own)
        previous, rates = rates, q / (width - (width - lived) * q)
        if np.ndim(lived) == 0 or not np.any(np.abs(rates - previous) > 1e-14 * rates):
            break
    return rates
