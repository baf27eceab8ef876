"""Expected values are the output of R's demography package for France, 1950-2006."""

import pandas as pd
import pytest

import lifecast

ADJUST = {"none": "none", "dt": "deaths", "e0": "e0", "dxt": "age-deaths"}
JUMP_OFF = {"fit": "fitted", "actual": "observed"}


def test_life_expectancy_and_index_in_2050(reference):
    france = lifecast.read(reference / "peers/france_1900_2006.csv")
    expected = pd.read_csv(reference / "peers/demography_forecast.csv")
    assert len(expected) == 16
    for row in expected.itertuples():
        surface = france.surface(sex=row.sex).select(years=(1950, 2006)).pool(100)
        fit = lifecast.LeeCarter(adjust=ADJUST[row.adjust]).fit(surface)
        projection = lifecast.project(
            fit, 2050, index=lifecast.Arima((0, 1, 0)), jump_off=JUMP_OFF[row.jump_off]
        )
        final = projection.life_expectancy([0, 65]).query("year == 2050")["value"]
        assert final.tolist() == pytest.approx([row.e0_2050, row.e65_2050], abs=0.03)
        change = projection.index_forecast().iloc[-1][["lower", "upper"]] - fit.kt[2006]
        width = row.dk_upper - row.dk_lower
        assert change.tolist() == pytest.approx([row.dk_lower, row.dk_upper], abs=0.02 * width)
