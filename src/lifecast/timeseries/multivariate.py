"""A random walk with drift in several indices, whose innovations are correlated."""

from dataclasses import dataclass, replace

import numpy as np

from lifecast.core.arrays import Floats, Years
from lifecast.timeseries.process import IndexForecast, period_variance_factor


@dataclass(frozen=True, eq=False)
class MultivariateWalk:
    """Index i is its drift line plus Σ_j factor[i, j] × (standard walk j).

    `factor` is a root of the innovations' yearly covariance, and `residuals` are year × index.
    """

    years: Years
    last: Floats
    drift: Floats
    factor: Floats
    residuals: Floats

    def standard_walk(self, years: Years) -> IndexForecast:
        """One of the independent walks about 0, with the error of an estimated drift."""
        ahead = years - self.years[-1]
        weights = np.tri(len(years)) * np.sqrt(np.diff(ahead, prepend=0))
        drift_error = ahead / np.sqrt(self.years[-1] - self.years[0])
        return IndexForecast(years, np.zeros(len(years)), weights, drift_error)

    def forecasts(self, years: Years) -> list[IndexForecast]:
        """Each index by itself."""
        walk, ahead = self.standard_walk(years), years - self.years[-1]
        sizes = np.linalg.norm(self.factor, axis=1)
        return [
            IndexForecast(years, last + drift * ahead, size * walk.weights, size * walk.drift_error)
            for last, drift, size in zip(self.last, self.drift, sizes, strict=True)
        ]

    def with_covariance_drawn(self, rng: np.random.Generator) -> "MultivariateWalk":
        """From an inverse Wishart, under which every combination of the indices has the scaled
        inverse χ² variance that it would be given alone."""
        count, size = self.residuals.shape
        normals = rng.standard_normal((count + size - 2, size))
        root = np.linalg.cholesky(np.linalg.inv(normals.T @ normals / count))
        return replace(self, factor=self.factor @ root)


def multivariate_walk(years: Years, values: Floats, period_length: int = 1) -> MultivariateWalk:
    """The maximum-likelihood estimate, from values of year × index."""
    gaps = np.diff(years)[:, None]
    drift = (values[-1] - values[0]) / gaps.sum()
    residuals = (np.diff(values, axis=0) - drift * gaps) / np.sqrt(gaps)
    # QR gives the Cholesky factor, and does not fail where the covariance is singular.
    upper = np.linalg.qr(residuals).R
    scale = np.sqrt(period_variance_factor(years, period_length) / len(residuals))
    factor = upper.T * np.where(np.diag(upper) < 0, -scale, scale)
    return MultivariateWalk(years, values[-1], drift, factor, residuals)
