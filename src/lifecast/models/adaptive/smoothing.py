"""Smoothing over age by penalised Poisson likelihood: the fewer the deaths, the smoother."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from lifecast.core.ages import Ages
from lifecast.core.arrays import Floats

# Mortality changes shape fastest in childhood, so distances are taken on x + 8 ln(1 + x).
_CHILDHOOD_STRETCH = 8.0
_REACH = 12.0
# Prior standard deviations: of the change in the age curve's slope over one year of age, of a
# yearly trend, and of one year's departure from the trend.
_BEND_SD = 0.02
_TREND_SD = 0.02
_DEPARTURE_SD = 0.15
# However many the deaths, cohort effects blur a single age's trend by this much.
_TREND_BLUR = 0.003
# Keeps the level finite at an age that has no deaths, and no neighbour to lean on.
_ANCHOR_DEATHS = 0.01
_MOST_STEPS = 30
_SETTLED = 1e-3


@dataclass(frozen=True, eq=False)
class Lines:
    """A straight line through each age's log rates."""

    log_rates: Floats
    # Yearly falls: smoothed over age, and each age's own with its sampling variance.
    improvement: Floats
    own_improvement: Floats
    own_variance: Floats


@lru_cache(maxsize=16)
def likeness(ages: Ages) -> Floats:
    """The prior correlation of ages: two thirds common to all, one third among neighbours."""
    place = _stretched(ages)
    return (2 + np.exp(-0.5 * ((place[:, None] - place) / _REACH) ** 2)) / 3


def weighted_lines(
    deaths: Floats, exposure: Floats, ages: Ages, time: Floats, weights: Floats
) -> Lines:
    """Poisson regression on `time`, in which each year counts by its weight."""
    time = time - np.average(time, weights=weights)
    anchor = np.log((deaths.sum(axis=1) + 0.5) / exposure.sum(axis=1))
    total, penalty, prior = deaths @ weights, _bend_penalty(ages), _TREND_SD**2 * likeness(ages)
    level, slope = anchor.copy(), np.zeros(len(ages))
    for _ in range(_MOST_STEPS):
        expected = exposure * np.exp(level[:, None] + slope[:, None] * time)
        mass = expected @ weights
        score = total - mass - penalty @ level - _ANCHOR_DEATHS * (level - anchor)
        step = np.linalg.solve(np.diag(mass + _ANCHOR_DEATHS) + penalty, score).clip(-1, 1)
        expected *= np.exp(step)[:, None]
        centre = expected @ (weights * time) / (expected @ weights)
        apart = time - centre[:, None]
        leverage = expected * apart**2
        # An age seen in one year alone says nothing about its slope.
        information = leverage @ weights + 1e-9
        own = slope + ((deaths - expected) * apart) @ weights / information
        variance = (leverage @ weights**2 + 1e-9) / information**2 + _TREND_BLUR**2
        turn = (prior @ np.linalg.solve(prior + np.diag(variance), own) - slope).clip(-0.03, 0.03)
        level += step - turn * centre
        slope += turn
        if max(np.abs(step).max(), np.abs(turn).max()) < _SETTLED:
            break
    return Lines(level[:, None] + slope[:, None] * time, -slope, -own, variance)


def departures(deaths: Floats, expected: Floats, ages: Ages) -> tuple[Floats, float]:
    """Each year's ln(deaths / expected), smooth over age, and the degrees of freedom used."""
    shapes = _departure_shapes(ages)
    sizes = np.zeros((deaths.shape[1], shapes.shape[1]))
    for _ in range(_MOST_STEPS):
        fitted = expected.T * np.exp(sizes @ shapes.T)
        curvature = (shapes.T * fitted[:, None]) @ shapes + np.eye(shapes.shape[1])
        step = np.linalg.solve(curvature, ((deaths.T - fitted) @ shapes - sizes)[..., None])[..., 0]
        moved = np.abs(step @ shapes.T).max(axis=1, keepdims=True)
        sizes += step / np.maximum(moved, 1)
        # Newton's next step would be about the square of this one.
        if moved.max() ** 2 < _SETTLED:
            break
    return shapes @ sizes.T, float(sizes.size - np.einsum("tii", np.linalg.inv(curvature)).sum())


def _stretched(ages: Ages) -> Floats:
    return ages.midpoints + _CHILDHOOD_STRETCH * np.log1p(ages.midpoints)


@lru_cache(maxsize=16)
def _bend_penalty(ages: Ages) -> Floats:
    gaps = np.diff(_stretched(ages))[:, None]
    bends = np.diff(np.diff(np.eye(len(ages)), axis=0) / gaps, axis=0)
    bends /= _BEND_SD * np.sqrt((gaps[1:] + gaps[:-1]) / 2)
    # Infants and the open group lie off the curve through their neighbours.
    bends = bends[int(ages.starts[0] == 0) : len(bends) - ages.is_open]
    return bends.T @ bends


@lru_cache(maxsize=16)
def _departure_shapes(ages: Ages) -> Floats:
    sizes, shapes = np.linalg.eigh(likeness(ages))
    kept = sizes > 1e-5 * sizes[-1]
    return _DEPARTURE_SD * shapes[:, kept] * np.sqrt(sizes[kept])
