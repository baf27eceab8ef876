"""Surfaces from a known Lee-Carter model, for tests whose truth is a closed form."""

import numpy as np

from lifecast.core.ages import Ages
from lifecast.core.surface import Surface

AGES = Ages((0, 1, *range(5, 95, 5)))


def true_terms(ages=AGES):
    middle = ages.midpoints
    ax = np.log(0.02 * np.exp(-1.2 * middle) + 4e-4 + 3e-5 * np.exp(0.098 * middle))
    bx = 1.5 - middle / 90
    return ax, bx / bx.sum()


def walk(rng, count, drift=-0.4, sigma=0.3):
    return np.cumsum(drift + sigma * rng.standard_normal(count))


def surface(seed=0, *, kt=None, bx=None, ages=AGES, first=1970, people=1e6, noisy=True, **fields):
    rng = np.random.default_rng(seed)
    ax, own_bx = true_terms(ages)
    kt = walk(rng, 40) if kt is None else np.asarray(kt)
    exposure = np.full((len(ages), len(kt)), people)
    expected = exposure * np.exp(ax[:, None] + np.outer(own_bx if bx is None else bx, kt))
    fields = {"population": "Made-up", "sex": "male", "years": first + np.arange(len(kt)), **fields}
    deaths = rng.poisson(expected) if noisy else expected
    return Surface.from_counts(deaths=deaths, exposure=exposure, ages=ages, **fields)
