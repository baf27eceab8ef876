"""Invented demo_magec and demo_pjan, in each of Eurostat's layouts."""

import gzip
from pathlib import Path

import numpy as np
import pytest

from lifecast.readers.read import read
from tests.readers import samples
from tests.readers.samples import EUROSTAT_AGES, TITLES, eurostat_cells, eurostat_count, save

pytestmark = pytest.mark.usefixtures("cli")
YEARS = {"demo_magec": range(2000, 2004), "demo_pjan": range(2000, 2005)}
NAMES = {"EL": "Greece", "CY": "Cyprus", "M": "Males", "F": "Females", "T": "Total"}


def cells_of(dataset):
    greek = eurostat_cells(dataset, "EL", YEARS[dataset], lambda year: 85 if year == 2000 else 100)
    return greek | eurostat_cells(dataset, "CY", YEARS[dataset][1:], lambda year: 80)


def age_label(code):
    special = {"TOTAL": "Total", "UNK": "Unknown", "Y_LT1": "Less than 1 year", "Y1": "1 year"}
    return (special | {"Y_OPEN": "Open-ended age class"}).get(code, f"{code[1:]} years")


def tsv(dataset, new):
    cells, years = cells_of(dataset), YEARS[dataset][:: 1 if new else -1]
    order = (
        ["unit", "sex", "age", "geo"] if dataset == "demo_magec" else ["unit", "age", "sex", "geo"]
    )
    order = ["freq"] * new + order
    lines = [
        ",".join(order) + ("\\TIME_PERIOD" if new else "\\time") + "".join(f"\t{y} " for y in years)
    ]
    for age in EUROSTAT_AGES:
        for sex in "FMT":
            for geo in ("CY", "EL"):
                parts = {"freq": "A", "unit": "NR", "sex": sex, "age": age, "geo": geo}
                values = (
                    f"\t{cells.get((sex, age, geo, y), ':')} {'bp' * (y == 2002)}" for y in years
                )
                lines.append(",".join(parts[name] for name in order) + "".join(values))
    path = Path(f"estat_{dataset}.tsv.gz")
    path.write_bytes(gzip.compress("\r\n".join(lines).encode()))
    return path


def resaved(path):
    """As a spreadsheet saves the TSV with commas: the joined dimensions get quotes."""
    rows = [line.split("\t") for line in gzip.decompress(path.read_bytes()).decode().splitlines()]
    saved = Path(path.name.replace(".tsv.gz", ".csv"))
    saved.write_text("\n".join(",".join([f'"{first}"', *rest]) for first, *rest in rows))
    return saved


def sdmx(dataset, labelled):
    if labelled:
        top = "STRUCTURE,STRUCTURE_ID,STRUCTURE_NAME,sex,Sex,age,Age class,geo,Geopolitical entity (reporting),TIME_PERIOD,Time,OBS_VALUE,Observation value,OBS_FLAG"  # noqa: E501
        body = [
            [
                "dataflow",
                "ESTAT:X(1.0)",
                TITLES[dataset],
                s,
                NAMES[s],
                x,
                age_label(x),
                g,
                NAMES[g],
                y,
                "",
                n,
                "",
                "",
            ]
            for (s, x, g, y), n in cells_of(dataset).items()
        ]
    else:
        top = (
            "DATAFLOW,LAST UPDATE,freq,unit,age,sex,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG,CONF_STATUS"
        )
        flow = f"ESTAT:{dataset.upper()}(1.0)"
        body = [
            [flow, "01/07/24 23:00:00", "A", "NR", x, s, g, y, n, "e" * (y == 2001), ""]
            for (s, x, g, y), n in cells_of(dataset).items()
        ]
    return save(f"{len(dataset)}.csv", [top.split(","), *body])


def data_browser(dataset):
    cells, years, sheets = cells_of(dataset), YEARS[dataset], {"Summary": [["Contents"]]}
    for geo in ("CY", "EL"):
        for sex in "TMF":
            sheets[f"Sheet {len(sheets)}"] = [
                ["Data extracted on 03/07/2024 13:44:49 from [ESTAT]"],
                ["Dataset: ", f"{TITLES[dataset]} [{dataset}__custom_1]"],
                ["Last updated: ", "01/07/2024 23:00"],
                [],
                ["Time frequency", "", "Annual"],
                ["Unit of measure", "", "Number"],
                ["Sex", "", NAMES[sex]],
                ["Geopolitical entity (reporting)", "", NAMES[geo]],
                [],
                ["TIME", *(c for y in years for c in (str(y), ""))],
                ["AGE (Labels)"],
                *(
                    [
                        age_label(x),
                        *(
                            c
                            for y in years
                            for c in (cells.get((sex, x, geo, y), ":"), "b" * (y == 2002))
                        ),
                    ]
                    for x in EUROSTAT_AGES
                ),
                [],
                ["Special value"],
                [":", "not available"],
                ["Available flags:"],
                ["b", "break in time series"],
            ]
    return samples.save_book(f"{len(dataset)}.xlsx", sheets)


LAYOUTS = {
    "tsv saved as csv": lambda dataset: resaved(tsv(dataset, True)),
    "old tsv": lambda dataset: tsv(dataset, new=False),
    "new tsv": lambda dataset: tsv(dataset, new=True),
    "sdmx": lambda dataset: sdmx(dataset, labelled=False),
    "labelled sdmx": lambda dataset: sdmx(dataset, labelled=True),
    "json-stat": lambda d: save(f"{len(d)}.json", samples.json_stat(d, cells_of(d))),
    "data browser": data_browser,
}


def assert_series(surface, years, top):
    def pooled(dataset, shift=0):
        counts = np.array(
            [[eurostat_count(dataset, "M", y + shift, x) for y in years] for x in range(106)]
        )
        return np.vstack([counts[:top], counts[top:].sum(axis=0)])

    assert (surface.years.tolist(), surface.ages.labels[-1]) == (list(years), f"{top}+")
    np.testing.assert_array_equal(surface.deaths, pooled("demo_magec"))
    np.testing.assert_array_equal(
        surface.exposure, (pooled("demo_pjan") + pooled("demo_pjan", 1)) / 2
    )


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_open_group_starts_after_the_last_single_age(layout):
    files = [LAYOUTS[layout](dataset) for dataset in YEARS]
    greece, cyprus = ("Greece", "Cyprus") if layout == "data browser" else ("EL", "CY")
    data = read(*files)
    assert_series(data.surface(greece, "male"), range(2000, 2004), 85)
    assert_series(data.surface(cyprus, "male"), range(2001, 2004), 80)
    assert_series(read(*files, years=(2001, None)).surface(greece, "male"), range(2001, 2004), 100)


def test_a_code_in_one_file_meets_a_name_in_the_other():
    data = read(tsv("demo_magec", new=True), data_browser("demo_pjan"))
    assert_series(data.surface("EL", "male"), range(2000, 2004), 85)


def test_years_marked_missing_do_not_coarsen_the_rest():
    data = read(*(tsv(dataset, new=True) for dataset in YEARS), where="geo=CY")
    assert data.populations == ("CY",)
    assert_series(data.surface(sex="male"), range(2001, 2004), 80)
