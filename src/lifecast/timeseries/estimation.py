"""Estimating one ARIMA order with statsmodels, and choosing d with pmdarima."""

import warnings
from dataclasses import replace
from typing import Any

import numpy as np

from lifecast.core.arrays import Floats
from lifecast.timeseries.process import Process

Order = tuple[int, int, int]


def differences_needed(walk: Process, test: str) -> int:
    """1 or 2. Missing years are spliced out, since the tests cannot skip them."""
    from pmdarima.arima import ndiffs

    changes = np.diff(walk.values)[np.diff(walk.years) == 1]
    spliced = np.concatenate([[0.0], changes.cumsum()]) / _scale(walk)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            return max(int(ndiffs(spliced, alpha=0.05, test=test, max_d=2)), 1)
        except (ValueError, np.linalg.LinAlgError):
            # Only a series without noise makes the test's regression singular.
            return 1


def estimate(walk: Process, order: Order) -> Process | None:
    """The maximum-likelihood process of this order for the walk's series; None if it fails."""
    p, d, q = order
    if p + q == 0:
        return replace(walk, d=d)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            found = _model(walk, order).fit(
                return_params=True, method_kwargs={"maxiter": 200, "disp": 0}
            )
            coefficients = [float(value) for value in found[-(p + q) :]]
            process = replace(walk, d=d, ar=tuple(coefficients[:p]), ma=tuple(coefficients[p:]))
            return process if np.isfinite(process.loglik) and not _improvable(process) else None
        except (ValueError, np.linalg.LinAlgError):
            return None


def coefficient_covariance(process: Process) -> Floats:
    """Of the AR then the MA coefficients, from the Hessian; NaN where that is not definite."""
    p, q = len(process.ar), len(process.ma)
    if p + q == 0:
        return np.zeros((0, 0))
    constant = process.drift - (process.values[0] if process.d == 0 else 0)
    parameters = [
        *([constant / _scale(process)] if process.d < 2 else []),
        *process.ar,
        *process.ma,
    ]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            result = _model(process, (p, process.d, q)).filter(parameters, cov_type="approx")
            covariance = np.array(result.cov_params())[-(p + q) :, -(p + q) :]
            np.linalg.cholesky(covariance)
        except (ValueError, np.linalg.LinAlgError):
            return np.full((p + q, p + q), np.nan)
    return covariance


def _improvable(process: Process) -> bool:
    """Whether a small step raises the likelihood. The optimiser's own verdict errs both ways."""
    p, point = len(process.ar), np.array([*process.ar, *process.ma])
    for step in 1e-3 * np.vstack([np.eye(len(point)), -np.eye(len(point))]):
        moved = replace(process, ar=tuple((point + step)[:p]), ma=tuple((point + step)[p:]))
        if moved.smallest_root > 1 and moved.loglik > process.loglik + 1e-3:
            return True
    return False


def _model(process: Process, order: Order) -> Any:
    from statsmodels.tsa.arima.model import ARIMA

    # The optimiser and the diffuse start both assume yearly changes of about 1.
    steps = np.rint(process.years - process.years[0]).astype(int)
    series = np.full(steps[-1] + 1, np.nan)
    series[steps] = (process.values - process.values[0]) / _scale(process)
    p, d, q = order
    if len(steps) == len(series):
        # The same likelihood, with fewer states and no diffuse start.
        trend = "c" if d < 2 else "n"
        return ARIMA(np.diff(series, d), order=(p, 0, q), trend=trend, concentrate_scale=True)
    return ARIMA(series, order=order, trend="ctn"[d], concentrate_scale=True)


def _scale(process: Process) -> float:
    return float(np.std(np.diff(process.values))) or 1.0
