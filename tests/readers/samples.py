"""A small invented population, and ways to write it down. The expected values are its own."""

import csv
import io
import json
import math
from pathlib import Path

import numpy as np

from lifecast.core.ages import Ages

SEXES = ("male", "female")
YEARS = (2015, 2016, 2017, 2018)
AGES = Ages((0, 1, *range(5, 90, 5)))
LABELS = AGES.labels


def exposure(sex, year, label):
    i = LABELS.index(label)
    return 250_000 - 9_000 * i + 731 * (year - 2015) + (3_017 if sex == "female" else 0)


def deaths(sex, year, label):
    age = AGES.midpoints[LABELS.index(label)]
    rate = (2e-4 + 4e-5 * math.exp(0.092 * age)) * 0.98 ** (year - 2015)
    return round(exposure(sex, year, label) * rate * (0.7 if sex == "female" else 1))


def rate(sex, year, label):
    return deaths(sex, year, label) / exposure(sex, year, label)


def matrix(value, sex, years=YEARS):
    return np.array([[value(sex, year, label) for year in years] for label in LABELS], float)


def tidy():
    keys = [(sex, year, label) for sex in SEXES for year in YEARS for label in LABELS]
    body = [[*key, deaths(*key), exposure(*key)] for key in keys]
    return [["sex", "year", "age", "deaths", "exposure"], *body]


def wide(value, labels=LABELS, sexes=SEXES, heads=("sex", "age")):
    body = [
        [said, label, *(value(sex, year, own) for year in YEARS)]
        for sex, said in zip(SEXES, sexes, strict=True)
        for own, label in zip(LABELS, labels, strict=True)
    ]
    return [[*heads, *YEARS], *body]


def text(rows, separator=",", **style):
    stream = io.StringIO()
    csv.writer(stream, delimiter=separator, **{"lineterminator": "\n", **style}).writerows(rows)
    return stream.getvalue()


def save(path, rows, separator=",", encoding="utf-8", **style):
    content = rows if isinstance(rows, str) else text(rows, separator, **style)
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_bytes(content.encode(encoding))
    return Path(path)


def save_book(path, sheets):
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    book.save(path)
    return Path(path)


def assert_counts(dataset, sexes=SEXES, population=None):
    for sex in sexes:
        surface = dataset.surface(population, sex)
        assert (surface.ages, tuple(surface.years)) == (AGES, YEARS)
        np.testing.assert_allclose(surface.deaths, matrix(deaths, sex), rtol=1e-12)
        np.testing.assert_allclose(surface.exposure, matrix(exposure, sex), rtol=1e-12)


def assert_rates(dataset, sexes=SEXES):
    for sex in sexes:
        surface = dataset.surface(sex=sex)
        assert (surface.ages, tuple(surface.years)) == (AGES, YEARS)
        np.testing.assert_allclose(surface.rates, matrix(rate, sex), rtol=1e-9)


def codes(result):
    notes = [*result.notes, *(n for s in getattr(result, "surfaces", ()) for n in s.notes)]
    return {note.code for note in notes}


# Eurostat's tables: single ages, an open group whose start varies, and totals among them.
EUROSTAT_AGES = ["TOTAL", "UNK", *sorted(f"Y{age}" for age in range(1, 100)), "Y_LT1", "Y_OPEN"]


def eurostat_cells(dataset, geo, years, open_from):
    """{(sex, age code, geo, year): count}. `open_from(year)` is where Y_OPEN starts."""
    cells = {}
    for year in years:
        for sex in "MF":
            counts = [eurostat_count(dataset, sex, year, age) for age in range(106)]
            top = open_from(year)
            own = {f"Y{age}" if age else "Y_LT1": counts[age] for age in range(top)}
            own |= {"Y_OPEN": sum(counts[top:]), "TOTAL": sum(counts), "UNK": 0}
            for code, count in own.items():
                cells[sex, code, geo, year] = count
                cells["T", code, geo, year] = cells.get(("T", code, geo, year), 0) + count
    return cells


def eurostat_count(dataset, sex, year, age):
    people = round((60_000 + 100 * (year - 2000)) * math.exp(-((age / 82) ** 6))) + (sex == "F")
    if dataset == "demo_pjan":
        return people
    trend = 0.98 ** (year - 2000) * (1 + 0.01 * math.sin(year * 2.0)) * (0.7 if sex == "F" else 1)
    return round(people * (3e-4 + 4e-5 * math.exp(0.092 * age)) * trend)


TITLES = {
    "demo_magec": "Deaths by age and sex",
    "demo_pjan": "Population on 1 January by age and sex",
}


def json_stat(dataset, cells):
    axes = {
        "freq": ["A"], "unit": ["NR"], "sex": ["T", "M", "F"], "age": EUROSTAT_AGES,
        "geo": sorted({key[2] for key in cells}), "time": sorted({key[3] for key in cells}),
    }  # fmt: skip
    sizes = [len(axis) for axis in axes.values()]
    values = {}
    for key, count in cells.items():
        index = [axis.index(part) for axis, part in zip(list(axes.values())[2:], key, strict=True)]
        values[str(np.ravel_multi_index([0, 0, *index], sizes))] = count
    dimensions = {
        name: {
            "label": name.title(),
            "category": {"index": {str(c): i for i, c in enumerate(axis)}},
        }
        for name, axis in axes.items()
    }
    document = {
        "version": "2.0", "class": "dataset", "label": TITLES[dataset], "source": "ESTAT",
        "value": values, "id": list(axes), "size": sizes, "dimension": dimensions,
    }  # fmt: skip
    return json.dumps(document)
