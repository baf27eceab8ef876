"""The `smooth` expansion: the least curved log hazard that keeps each group's survival."""

from functools import lru_cache

import numpy as np

from lifecast.core.ages import Ages
from lifecast.core.arrays import Floats

# Curvature is measured against age + _CHILD × ln(age), along which childhood is nearly straight.
_CHILD = 5.0
# Hazards at ages 1-4, and at each later age of childhood, as shares of the hazard at age 0.
_AFTER_INFANCY = (0.08, 0.05, 0.04, 0.03)
_LATER_CHILDHOOD = 0.02
_LOWEST_FORCE = 1e-6


def smooth_pattern(hazards: Floats, ages: Ages) -> Floats:
    """Relative hazards at single ages, as age × table, to be scaled within each group."""
    if ages.starts[0] == 0:
        width = int(ages.widths[0])
        first = np.array([1, *_AFTER_INFANCY, *[_LATER_CHILDHOOD] * width])[:width]
        infant = hazards[:1] / first.sum()
        if width > 1:
            hazards = np.vstack([hazards[:1] - infant, hazards[1:]])
            later = Ages((1, *ages.starts[1:]), ages.end)
        else:
            hazards, later = hazards[1:], ages.part(1, len(ages))
        pattern = np.vstack([np.ones_like(infant), smooth_pattern(hazards, later)])
        pattern[:width] = first[:, None]
        return pattern
    forces = _without_holes(hazards / ages.widths[:, None])
    return np.exp(_spreading(ages) @ np.log(forces))


def _without_holes(forces: Floats) -> Floats:
    """A group with no deaths, or no rate, must not bend its neighbours."""
    if len(forces) > 1:
        padded = np.vstack([forces[1], forces, forces[-2]])
        beside = np.fmin(padded[:-2], padded[2:])
        forces = np.where(np.isnan(forces), beside, np.fmax(forces, beside / 4))
    return np.fmax(forces, _LOWEST_FORCE)


@lru_cache(maxsize=32)
def _spreading(ages: Ages) -> Floats:
    """The matrix from group means to the least curved single-age values with those means."""
    middles = np.arange(ages.starts[0], ages.edges[-1]) + 0.5
    size, groups = len(middles), len(ages)
    if groups == 1:
        return 1 + np.zeros((size, 1))
    axis = middles + _CHILD * np.log(middles)
    slopes = np.diff(np.eye(size), axis=0) / np.diff(axis)[:, None]
    bends = np.diff(slopes, axis=0) / np.sqrt(axis[2:] - axis[:-2])[:, None]
    means = np.repeat(np.diag(1 / ages.widths), ages.widths.astype(int), axis=1)
    system = np.block([[bends.T @ bends, means.T], [means, np.zeros((groups, groups))]])
    return np.linalg.solve(system, np.eye(size + groups)[:, size:])[:size]
