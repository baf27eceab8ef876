"""Against the fits of R's demography to France, with the open age 100."""

import numpy as np
import pandas as pd
import pytest

import lifecast

ADJUSTMENTS = {"none": "none", "deaths": "dt", "age-deaths": "dxt", "e0": "e0"}


@pytest.fixture(scope="module")
def france(reference):
    return lifecast.read(reference / "peers" / "france_1900_2006.csv")


@pytest.mark.parametrize("sex", ["female", "male"])
@pytest.mark.parametrize("adjust", ADJUSTMENTS)
def test_lee_carter_parameters(france, reference, sex, adjust):
    surface = france.surface(sex=sex).select(years=(1950, 2006)).pool(100)
    terms = lifecast.LeeCarter(adjust=adjust).fit(surface).terms()
    peer = pd.read_csv(reference / "peers" / "demography_lca.csv")
    peer = peer[(peer["sex"] == sex) & (peer["adjust"] == ADJUSTMENTS[adjust])]
    # demography's life table has Coale and Demeny's a_0.
    for name, tolerance in {"ax": 1e-8, "bx": 1e-8, "kt": 0.05 if adjust == "e0" else 1e-3}.items():
        values = peer.loc[peer["parameter"] == name, "value"]
        np.testing.assert_allclose(terms[name], values, rtol=0, atol=tolerance)


def test_bms_starts_french_men_in_1979(france):
    fit = lifecast.BoothMaindonaldSmith().fit(france.surface(sex="male").pool(100))
    assert (fit.observed.years[0], fit.kt.index[0]) == (1900, 1979)
