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
    """The rates at single ages from `first` that give these hazards.

    It equals `kernel.rates_from_q`, whose search it spares for all but extreme cells.
    """
    if rule == "constant-force":
        return hazards.copy()
    rates = np.empty_like(hazards)
    for row, age in enumerate(range(first, first + len(hazards))):
        q = -np.expm1(-hazards[row])
        rates[row] = _inverted(q, age, sex, rule)
        if (extreme := q > _PLAIN_Q).any():
            wanted = np.minimum(q[extreme, None], _HIGHEST_Q)
            alone = Ages.single(age, age, is_open=False)
            rates[row, extreme] = kernel.rates_from_q(wanted, alone, sex, rule)[:, 0]
    return rates


def _inverted(q: Floats, age: int, sex: str, rule: str) -> Floats:
    """m = q / (1 − (1 − a) q), repeated where a depends on m."""
    rates = q
    for _ in range(30):
        lived = rules.time_lived(rule, sex, age, 1, rates, rates)
        previous, rates = rates, q / (1 - (1 - lived) * q)
        if np.ndim(lived) == 0 or not np.any((np.abs(rates - previous) > 1e-14) & (q <= _PLAIN_Q)):
            break
    return rates
