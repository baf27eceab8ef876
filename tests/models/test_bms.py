"""Expected values: the year at which a made-up index bends."""

import numpy as np

from lifecast import BoothMaindonaldSmith, project
from tests import made_up
from tests.models.cohort_worlds import codes, forecast

BENT = np.concatenate([np.zeros(15), -0.6 * np.arange(30)])


def test_the_fit_starts_no_earlier_than_the_bend():
    fit = BoothMaindonaldSmith().fit(made_up.surface(kt=BENT, noisy=False))
    assert fit.kt.index[0] == 1985 and "fitting-period" in codes(fit)
    assert forecast(fit).options.jump_off == "fitted"
    assert project(fit).life_expectancy([0])["year"].iloc[0] == 1970


def test_the_period_is_never_shorter_than_asked():
    fit = BoothMaindonaldSmith(min_years=35).fit(made_up.surface(kt=BENT))
    assert fit.kt.index[0] == 2014 - 35


def test_a_short_series_is_fitted_whole():
    fit = BoothMaindonaldSmith().fit(made_up.surface(kt=BENT[10:25]))
    assert len(fit.kt) == 15 and "All the years" in fit.notes[0].text
