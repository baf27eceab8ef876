"""Life tables against Kakouri (2022), the Human Mortality Database and the ONS."""

from io import StringIO

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from benchmarks import expansion

SHARES = {"male": "86.15,5.19,3.90,2.45,2.31", "female": "85.19,7.22,3.89,1.48,2.22"}


@pytest.fixture
def table(cli):
    def run(*arguments):
        outcome = cli("life-table", *arguments, "--csv")
        assert outcome.code == 0, outcome.err
        return pd.read_csv(StringIO(outcome.out), dtype={"age": str})

    return run


@pytest.fixture
def greek_2018(table, examples):
    file = examples / "greece" / "published_abridged_2018.csv"
    return lambda *options: table(file, "--rule", "uniform", *options)


def test_the_abridged_tables_of_2018(greek_2018, examples):
    published = pd.read_csv(examples / "greece" / "published_abridged_2018.csv")
    ours = greek_2018()
    assert_allclose(ours["lx"], published["lx"], atol=0.02, rtol=0)
    assert_allclose(ours["Lx"], published["Lx"], atol=0.15, rtol=0)
    assert ours["ex"].round(2).tolist() == published["ex"].tolist()


def test_the_same_inputs_as_a_greek_spreadsheet_shows_them(table, examples):
    ours = table(examples / "greece" / "abridged_2018_male_as_typed.txt", "--rule", "uniform")
    assert round(ours["ex"][0], 2) == 79.08


def test_the_table_of_2012_with_its_own_ax(table, examples):
    file = examples / "greece" / "published_abridged_2012_male.csv"
    published, ours = pd.read_csv(file), table(file)
    # The printed populations are rounded to a person, and q to seven decimals.
    rounding = published["qx"] * 0.5 / published["population"] + 5e-8
    assert (abs(ours["qx"] - published["qx"]) <= rounding).all()
    assert_allclose(ours["lx"], published["lx"], atol=0.5, rtol=0)
    assert ours["ex"].round(2).tolist() == published["ex"].tolist()


@pytest.mark.parametrize("sex", ["male", "female"])
@pytest.mark.parametrize("method", ["udd", "constant-force"])
def test_the_complete_tables_of_2018(greek_2018, examples, method, sex):
    published = pd.read_csv(examples / "greece" / "published_complete_2018.csv")
    published = published[(published["method"] == method) & (published["sex"] == sex)]
    shares = ["--shares", SHARES[sex]] if method == "udd" else []
    ours = greek_2018(
        "--sex", sex, "--expand", method, "--close", "linear", "--omega", 100, *shares
    )
    assert_allclose(ours["lx"], published["lx"], atol=0.1, rtol=0)
    assert_allclose(ours["ex"], published["ex"], atol=0.01, rtol=0)


@pytest.mark.parametrize(("omega", "expected"), [(100, [76.91, 81.15]), (115, [77.45, 81.92])])
def test_the_exponential_closings_of_2018(greek_2018, omega, expected):
    ours = greek_2018("--expand", "constant-force", "--close", "exponential", "--omega", omega)
    assert ours.loc[ours["age"] == "0", "ex"].round(2).tolist() == expected
    assert_allclose(ours.loc[ours["age"] == f"{omega}+", "lx"], 1)


@pytest.mark.parametrize(
    ("sex", "file"), [("male", "mltper_1x1.txt"), ("female", "fltper_1x1.txt")]
)
def test_spain_as_the_hmd_has_it(table, reference, sex, file):
    folder = reference / "hmd" / "spain"
    published = pd.read_csv(folder / file, sep=r"\s+", skiprows=2, dtype={"Age": str})
    for files, within in (([file], 0.01), (["Mx_1x1.txt", "Exposures_1x1.txt"], 0.05)):
        paths = [folder / name for name in files]
        ours = table(*paths, "--sex", sex, "--years", "1908:", "--rule", "standard")
        for age in ("0", "65"):
            theirs = published.loc[published["Age"] == age, "ex"]
            assert_allclose(ours.loc[ours["age"] == age, "ex"], theirs, atol=within, rtol=0)


def test_the_latest_table_of_the_ons(table, reference):
    file = reference / "offices" / "nationallifetables3yearuk.xlsx"
    published = pd.read_excel(file, "2017-2019", header=6, engine="calamine").dropna(subset="ex")
    ours = table(file)
    for sex, column in (("male", "ex"), ("female", "ex.1")):
        # Past 90, e leans on the rates over 100, which the ONS does not print.
        expectancy = ours.loc[ours["sex"] == sex, "ex"][:91]
        assert_allclose(expectancy, published[column][:91], atol=0.03, rtol=0)


@pytest.fixture(scope="module")
def panel(reference):
    return expansion.read_panel(reference / "panel")


def test_an_abridged_table_is_near_the_complete_one(panel):
    assert np.quantile(expansion.abridging_error(panel), 0.95) < 0.08


def test_the_default_methods_recover_single_ages_best(panel):
    scores = expansion.scores(panel)
    default = scores.loc["smooth", "kannisto"]
    for column in ("q 1-29", "q 30-84"):
        assert default[column] == pytest.approx(scores[column].min())
    assert scores.loc["smooth", "q 85-94"].idxmin() == "kannisto"
    assert default["e65, exact groups"] < 0.015
