"""Mortality with a known closed form, to test against."""

import numpy as np

from lifecast.core.ages import Ages
from lifecast.core.surface import Surface

ABRIDGED = Ages((0, 1, *range(5, 90, 5)))


def kannisto(age):
    z = 2e-5 * np.exp(0.105 * np.asarray(age, float))
    return z / (1 + z)


def abridged_rates():
    rates = kannisto(ABRIDGED.midpoints) + 2e-4
    rates[[0, -1]] = 0.004, 0.2
    return rates


def surface(rates, ages=ABRIDGED, years=(2020,), exposure=None, sex="male", **rest):
    """`rates` are by age, or by age and year."""
    rates = np.asarray(rates, float).reshape(len(ages), -1) * np.ones(len(years))
    keys = {"population": "Test", "sex": sex, "ages": ages, "years": years, **rest}
    if exposure is None:
        return Surface(rates=rates, **keys)
    exposure = np.reshape(exposure, (-1, 1)) * np.ones_like(rates)
    return Surface.from_counts(deaths=rates * exposure, exposure=exposure, **keys)
