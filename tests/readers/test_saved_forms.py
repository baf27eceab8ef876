"""One table, saved in the ways that people and programs save it, gives one result."""

import csv
import datetime
import gzip
import zipfile

import pandas as pd
import pytest

from lifecast.readers.read import read
from tests.readers import samples
from tests.readers.samples import assert_counts, assert_rates, codes, save, save_book, text


def figures(rows, write):
    """The rows with every count or rate, but no year, rewritten."""
    return [
        [write(c) if not isinstance(c, str) and c not in samples.YEARS else c for c in row]
        for row in rows
    ]


def european(value):
    return f"{value:,}".translate(str.maketrans(",.", ".,"))


def relabelled(rows, labels):
    return [[labels.get(cell, cell) for cell in row] for row in rows]


FORMS = {
    "bom": lambda rows: text(rows).encode("utf-8-sig"),
    "utf-16": lambda rows: text(rows, "\t", lineterminator="\r\n").encode("utf-16"),
    "utf-16 without a mark": lambda rows: text(rows).encode("utf-16-le"),
    "old mac line ends": lambda rows: text(rows, lineterminator="\r").encode(),
    "bars": lambda rows: text(rows, "|").encode(),
    "spaces": lambda rows: text(rows).replace(",", "   ").encode(),
    "padded": lambda rows: text(rows).replace(",", " , ").encode(),
    "all quoted": lambda rows: text(rows, quoting=csv.QUOTE_ALL).encode(),
    "capitals": lambda rows: text(rows).upper().encode(),
    "separator line": lambda rows: ("sep=;\n" + text(rows, ";")).encode(),
    "blank lines": lambda rows: text(rows, lineterminator="\n\n").encode(),
    "trailing separators": lambda rows: text([[*row, "", ""] for row in rows]).encode(),
    "indented by a column": lambda rows: text([["", *row] for row in rows]).encode(),
    "row numbers": lambda rows: text([[i or "", *row] for i, row in enumerate(rows)]).encode(),
    "reversed": lambda rows: text([rows[0], *rows[:0:-1]]).encode(),
    "repeated header": lambda rows: text([*rows[:9], rows[0], *rows[9:]]).encode(),
    "title and footnotes": lambda rows: (
        f"Table 3, by age, sex and year, 2015-2018\n\n{text(rows)}\nSource: us, 2021\n* final"
    ).encode(),
    "comments": lambda rows: f"# made on 2024-01-05\n# n = 38\n{text(rows)}".encode(),
    "decimal commas": lambda rows: text(figures(rows, european), ";").encode(),
    "quoted decimal commas": lambda rows: text(figures(rows, european)).encode(),
    "thousands commas": lambda rows: text(figures(rows, lambda v: f"{v:,}")).encode(),
    "thousands spaces": lambda rows: text(
        figures(rows, lambda v: f"{v:,}".replace(",", "\u00a0").replace(".", ",")), ";"
    ).encode("cp1252"),
    "flags": lambda rows: text(figures(rows, lambda v: f"{v} p"), "\t").encode(),
    "dates for ages": lambda rows: text(
        relabelled(rows, {"1-4": "4-Jan", "5-9": "9-May", "10-14": "Oct-14"})
    ).encode(),
    "german dates for ages": lambda rows: text(
        relabelled(rows, {"1-4": "01. Apr", "5-9": "05. Sep", "10-14": "Okt 14"}), ";"
    ).encode(),
    "merged labels": lambda rows: text(
        [["" if i and row[0] == rows[i - 1][0] else row[0], *row[1:]] for i, row in enumerate(rows)]
    ).encode(),
    "gzip": lambda rows: gzip.compress(text(rows).encode()),
}


@pytest.mark.parametrize("form", FORMS)
def test_tidy_counts(form, tmp_path):
    (tmp_path / "a.csv").write_bytes(FORMS[form](samples.tidy()))
    assert_counts(read(tmp_path / "a.csv"))


@pytest.mark.parametrize("form", FORMS)
def test_wide_rates(form, tmp_path):
    (tmp_path / "mx.csv").write_bytes(FORMS[form](samples.wide(samples.rate)))
    assert_rates(read(tmp_path / "mx.csv"))


DATES = {
    "1-4": datetime.date(2024, 1, 4),
    "5-9": datetime.datetime(2024, 9, 5),
    "10-14": datetime.date(2014, 10, 1),
    "0": 0,
}
BOOKS = {
    "plain": lambda rows: {"Sheet1": rows},
    "dates for ages": lambda rows: {"Sheet1": relabelled(rows, DATES)},
    "numbers as text": lambda rows: {"Sheet1": [[str(cell) for cell in row] for row in rows]},
    "large numbers as text": lambda rows: {
        "Sheet1": figures(rows, lambda v: european(v) if v > 999 else v)
    },
    "cover sheet, offset": lambda rows: {
        "Read me": [["Made in", 2020], ["Ask us"]],
        "Data": [[], ["", "Our table"], [], *(["", *row] for row in rows), [], ["", "Note: final"]],
    },
    "a sheet for each sex": lambda rows: {
        name: [row[1:] for row in rows if row[0] in ("sex", sex)]
        for sex, name in (("male", "Άνδρες"), ("female", "Γυναίκες"))
    },
    "a sheet for each year": lambda rows: {
        str(year): [[row[0], *row[2:]] for row in rows if row[1] in ("year", year)]
        for year in samples.YEARS
    },
}


@pytest.mark.parametrize("form", BOOKS)
def test_workbooks(form, tmp_path):
    assert_counts(read(save_book(tmp_path / "a.xlsx", BOOKS[form](samples.tidy()))))


@pytest.mark.parametrize("name", ["workbook.xls", "workbook.ods"])
def test_older_and_open_workbooks(name, examples):
    assert_counts(read(examples / "formats" / name))


def test_zip_with_clutter(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("x/deaths.csv", text(samples.wide(samples.deaths)))
        archive.writestr(
            "x/exposure.csv.gz", gzip.compress(text(samples.wide(samples.exposure)).encode())
        )
        archive.writestr("__MACOSX/x/._deaths.csv", b"\0\5\26\7")
        archive.writestr("x/README.txt", "Deaths and exposures.\nAsk us.")
    data = read(tmp_path / "a.zip")
    assert_counts(data)
    assert "passed-over" in codes(data)
    assert [source.name for source in data.sources] == [str(tmp_path / "a.zip")]


def test_data_frames():
    header, *body = samples.tidy()
    frame = pd.DataFrame(body, columns=header)
    assert_counts(read(frame))
    assert_counts(read(frame.set_index(["sex", "year", "age"])))
    assert_counts(read(frame.pivot(index=["year", "age"], columns="sex")))
    assert_counts(read(frame.drop(columns="deaths"), frame.drop(columns="exposure")))
    assert_counts(read(frame.astype({"sex": "category", "deaths": "Int64", "year": float})))
    assert_counts(read(read(frame).to_frame()))
    rates = frame[frame.sex == "male"].eval("m = deaths / exposure")
    matrix = rates.pivot(index="age", columns="year", values="m")
    assert_rates(read(matrix, quantity="mx", file_sex="male"), ["male"])


LANGUAGES = {
    "cp1253": (["Φύλο", "Έτος", "Ηλικία", "Θάνατοι", "Μέσος πληθυσμός"], "Άρρενες", "Θήλεις",
               "Κάτω του 1 έτους", "{} - {} ετών", "85 και άνω"),
    "cp1252": (["Geschlecht", "Jahr", "Altersgruppe", "Sterbefälle", "Bevölkerung"], "männlich",
               "weiblich", "unter 1 Jahr", "{} bis {} Jahre", "85 Jahre und älter"),
    "mac-roman": (["Sexe", "Année", "Âge", "Décès", "Population moyenne"], "Hommes", "Femmes",
                  "Moins d'un an", "{} à {} ans", "85 ans ou plus"),
    "latin-1": (["Sexo", "Año", "Edad", "Defunciones", "Población"], "H", "M",
                "Menores de 1 año", "De {} a {} años", "85 y más años"),
    "utf-8": (["Sesso", "Anno", "Età", "Decessi", "Popolazione"], "maschi", "femmine",
              "0 anni", "{}-{} anni", "85 anni e più"),
    "ascii": (["Geslacht", "Perioden", "Leeftijd", "Overledenen", "Bevolking"], "Mannen", "Vrouwen",
              "0 jaar", "{} t/m {} jaar", "85 jaar of ouder"),
}  # fmt: skip


@pytest.mark.parametrize("encoding", LANGUAGES)
def test_languages(encoding, tmp_path):
    header, male, female, infants, group, oldest = LANGUAGES[encoding]
    labels = {label: group.format(*label.split("-")) for label in samples.LABELS[1:-1]}
    labels |= {"0": infants, "85+": oldest, "male": male, "female": female}
    rows = [header, *relabelled(samples.tidy()[1:], labels)]
    assert_counts(read(save(tmp_path / "a.csv", rows, ";", encoding)))
