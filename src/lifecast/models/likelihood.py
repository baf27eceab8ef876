"""The Poisson likelihood of deaths. Cells that do not count hold 0 deaths and 0 expected."""

import numpy as np

from lifecast.core.arrays import Floats


def loglik(deaths: Floats, expected: Floats) -> float:
    from scipy.special import gammaln, xlogy

    return float((xlogy(deaths, expected) - expected - gammaln(deaths + 1)).sum())


def deviance_residuals(deaths: Floats, expected: Floats) -> Floats:
    share = np.divide(
        deaths, expected, out=np.ones_like(deaths), where=(deaths > 0) & (expected > 0)
    )
    squares = 2 * (deaths * np.log(share) - deaths + expected)
    return np.sign(deaths - expected) * np.sqrt(np.maximum(squares, 0))
