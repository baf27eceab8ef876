"""Against R's StMoMo, on men in England and Wales, 1961-2011."""

import numpy as np
import pandas as pd
import pytest

import lifecast

MODELS = {
    "lc-all": lifecast.LeeCarter("poisson"),
    "lc": lifecast.LeeCarter("poisson", clip_cohorts=3),
    "apc": lifecast.AgePeriodCohort(),
    "rh": lifecast.RenshawHaberman(),
    "cbd": lifecast.CairnsBlakeDowd(clip_cohorts=3),
    "m7": lifecast.M7(),
    "cbd-logit": lifecast.CairnsBlakeDowd(clip_cohorts=3, link="logit"),
    "m7-logit": lifecast.M7(link="logit"),
}


@pytest.fixture(scope="module")
def men(reference):
    return lifecast.read(reference / "peers" / "england_wales_male.csv").surface()


@pytest.fixture(scope="module")
def peer_fits(reference):
    return pd.read_csv(reference / "peers" / "stmomo_fits.csv", index_col="model")


@pytest.mark.parametrize("name", MODELS)
def test_likelihood_and_counts(name, men, peer_fits):
    fit = MODELS[name].fit(men if name == "lc-all" else men.select(ages=(55, 89)))
    own, peer = fit.statistics().iloc[0], peer_fits.loc[name]
    assert own["deviance"] == pytest.approx(peer["deviance"], abs=1e-5)
    assert own["loglik"] == pytest.approx(peer["loglik"], abs=1e-5)
    assert (own["parameters"], fit.cells.sum()) == (peer["parameters"], peer["cells"])
    assert own["converged"] and not fit.notes


def test_lee_carter_parameters(men, reference):
    terms = MODELS["lc-all"].fit(men).terms()
    peer = pd.read_csv(reference / "peers" / "stmomo_lee_carter.csv")
    for name in ("ax", "bx", "kt"):
        values = peer.loc[peer["parameter"] == name, "value"]
        np.testing.assert_allclose(terms[name], values, rtol=0, atol=1e-6 * values.abs().max())


def test_the_command_line_reaches_the_same_fit(cli, reference, peer_fits):
    file = reference / "peers" / "england_wales_male.csv"
    options = "--model cbd --link logit --clip-cohorts 3 --ages 55:89 --paths 250 --no-report"
    assert cli("project", file, *options.split(), "--out", "out").code == 0
    deviance = pd.read_csv("out/fit.csv")["deviance"].item()
    assert deviance == pytest.approx(peer_fits.loc["cbd-logit", "deviance"], abs=1e-5)
