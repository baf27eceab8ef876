"""`lifecast life-table`."""

from typing import Any

from lifecast.cli import console
from lifecast.cli.command import command
from lifecast.cli.workshop import people_format, present, show_columns
from lifecast.runs.workshop_settings import LifeTableSettings

_FORMATS = {
    "mx": ".6f", "ax": ".2f", "qx": ".6f", "ex": ".2f",
    "force": ".6f", "qx_se": ".6f", "ex_se": ".3f",
}  # fmt: skip
_KEYS = ("population", "sex", "year", "age", "kind")


@command(LifeTableSettings)
def life_table(settings: LifeTableSettings) -> None:
    """Make a period life table, abridged or complete."""
    from lifecast.runs.life_table import run

    present(run(settings), settings, _show)


def _show(table: Any, rows: Any) -> None:
    people = people_format(table.columns.lx[0])
    console.say(table.summary)
    columns = [(n, rows[n], _FORMATS.get(n, people)) for n in rows if n not in _KEYS]
    show_columns("age", rows["age"], columns)
