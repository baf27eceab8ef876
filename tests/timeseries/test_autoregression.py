"""Expected values: statsmodels' exact AR(1), and closed forms."""

import numpy as np
import pytest

from lifecast.timeseries.autoregression import autoregression
from lifecast.timeseries.noise import INNOVATIONS


def series(phi, count=80):
    values = np.random.default_rng(0).standard_normal(count)
    for i in range(1, count):
        values[i] += phi * values[i - 1]
    return values + 3


@pytest.mark.parametrize("phi", [-0.5, 0.8])
def test_estimates_and_forecast_are_statsmodels_with_years_missing(phi):
    from statsmodels.tsa.arima.model import ARIMA

    values = series(phi)
    values[[10, 40, 41, 78]] = np.nan
    known = ~np.isnan(values)
    own = autoregression(np.arange(80)[known], values[known])
    peer = ARIMA(values, order=(1, 0, 0), trend="c").fit(cov_type="approx")
    np.testing.assert_allclose([own.mean, own.phi, own.sigma**2], peer.params, atol=1e-3)
    assert own.mean_se == pytest.approx(peer.bse[0], rel=0.02)
    path, expected = own.forecast(np.arange(80, 90)), peer.get_forecast(10)
    np.testing.assert_allclose(path.mean, expected.predicted_mean, atol=1e-3)
    np.testing.assert_allclose(path.sd((INNOVATIONS,)), expected.se_mean, atol=1e-3)


def test_values_five_years_apart_give_the_yearly_coefficient():
    yearly = autoregression(np.arange(80), series(0.6))
    sparse = autoregression(0.5 + 5 * np.arange(80), series(0.6))
    assert sparse.phi**5 == pytest.approx(yearly.phi, abs=1e-3)


def test_drawn_parameters_have_their_large_sample_errors():
    years, values, rng = np.arange(300), series(0.5, 300), np.random.default_rng(1)
    drawn = [autoregression(years, values, rng) for _ in range(300)]
    phi = autoregression(years, values).phi
    assert np.std([d.phi for d in drawn]) == pytest.approx(np.sqrt((1 - phi**2) / 300), rel=0.15)
    assert np.std([np.log(d.sigma) for d in drawn]) == pytest.approx(600**-0.5, rel=0.15)
