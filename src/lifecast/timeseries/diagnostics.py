"""Tables by which an ARIMA is judged."""

from typing import Any

import numpy as np
import pandas as pd

from lifecast.core.arrays import Floats
from lifecast.timeseries.estimation import coefficient_covariance
from lifecast.timeseries.process import Process

_MOST_LAGS = 25


def default_lags(observations: int) -> int:
    return min(_MOST_LAGS, observations // 2)


def criteria(process: Process) -> dict[str, float]:
    count = len(process.ar) + len(process.ma) + (process.d < 2) + 1
    return {
        "aic": -2 * process.loglik + 2 * count,
        "sic": -2 * process.loglik + count * float(np.log(len(process.residuals))),
    }


def ljung_box(process: Process, lags: int) -> dict[str, Any]:
    """Q on the residuals after the d start-up years, with lags − p − q degrees of freedom."""
    from statsmodels.stats.diagnostic import acorr_ljungbox

    lags = min(lags, len(process.residuals) - 1)
    statistic = p_value = np.nan
    if np.ptp(process.residuals) > 0:
        fitted = len(process.ar) + len(process.ma)
        statistic, p_value = acorr_ljungbox(process.residuals, lags=[lags], model_df=fitted).iloc[0]
    return {"ljung_box": statistic, "ljung_box_lags": lags, "ljung_box_p": p_value}


def coefficients(process: Process, covariance: Floats | None = None) -> pd.DataFrame:
    from scipy.special import ndtr

    covariance = coefficient_covariance(process) if covariance is None else covariance
    names = [f"ar{i + 1}" for i in range(len(process.ar))]
    names += [f"ma{i + 1}" for i in range(len(process.ma))]
    rows = list(zip(names, [*process.ar, *process.ma], np.sqrt(np.diag(covariance)), strict=True))
    if process.d < 2:
        rows.insert(0, ("drift" if process.d else "mean", process.drift, process.drift_se))
    variance = process.sigma**2
    rows.append(("sigma2", variance, variance * np.sqrt(2 / len(process.residuals))))
    table = pd.DataFrame(rows, columns=["term", "value", "std_error"])
    table["t"] = table["value"] / table["std_error"].where(table["std_error"] > 0)
    table.loc[table["term"] == "sigma2", "t"] = np.nan
    table["p_value"] = 2 * ndtr(-table["t"].abs())
    return table


def autocorrelations(process: Process, lags: int) -> pd.DataFrame:
    """ACF and PACF of the differenced series and of the residuals, with their 95% limit."""
    from statsmodels.tsa.stattools import acf, pacf

    differenced = (
        process.values if process.d == 0 else np.diff(process.values) / np.diff(process.years)
    )
    series = {
        "differenced": np.diff(differenced) if process.d == 2 else differenced,
        "residuals": process.residuals,
    }
    parts = []
    for name, values in series.items():
        count = max(min(lags, len(values) // 2), 1)
        varies = np.ptp(values) > 1e-9 * np.abs(values).max()
        columns = {
            "series": name,
            "lag": np.arange(1, count + 1),
            "acf": acf(values, nlags=count, fft=False)[1:] if varies else np.nan,
            "pacf": pacf(values, nlags=count, method="ywm")[1:] if varies else np.nan,
            "limit": 1.96 / np.sqrt(len(values)),
        }
        parts.append(pd.DataFrame(columns))
    return pd.concat(parts, ignore_index=True)
