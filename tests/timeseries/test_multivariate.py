"""Expected values: the closed forms of a random walk, and the mean of an inverse Wishart."""

import numpy as np

from lifecast.timeseries.multivariate import multivariate_walk
from lifecast.timeseries.process import Process

MIX = np.array([[1, 0.5, -0.3], [0, 0.4, 0.2], [0, 0, 0.1]])
VALUES = np.cumsum(np.random.default_rng(0).standard_normal((21, 3)) @ MIX - 0.5, axis=0)


def covariance(walk):
    return walk.factor @ walk.factor.T


def test_the_covariance_is_that_of_the_yearly_changes():
    walk = multivariate_walk(np.arange(21), VALUES)
    np.testing.assert_allclose(covariance(walk), np.cov(np.diff(VALUES, axis=0).T, ddof=0))


def test_each_index_is_a_random_walk_also_over_gaps():
    years, future = np.delete(np.arange(24), [5, 20, 21]) + 0.5, np.arange(24, 40)
    for values, path in zip(
        VALUES.T, multivariate_walk(years, VALUES).forecasts(future), strict=True
    ):
        alone = Process(years, values).forecast(future)
        for part in ("mean", "weights", "drift_error"):
            np.testing.assert_allclose(getattr(path, part), getattr(alone, part))


def test_drawn_covariances_have_the_inverse_wisharts_mean():
    walk, rng = multivariate_walk(np.arange(21), VALUES), np.random.default_rng(1)
    mean = np.mean([covariance(walk.with_covariance_drawn(rng)) for _ in range(3000)], axis=0)
    np.testing.assert_allclose(mean, covariance(walk) * 20 / 17, rtol=0.03, atol=0.003)
