"""`lifecast pension-age`."""

from lifecast.cli.command import command
from lifecast.cli.figures import present
from lifecast.runs.pension_settings import PensionAgeSettings


@command(PensionAgeSettings)
def pension_age(settings: PensionAgeSettings) -> None:
    """Find the pension age that keeps retirement as long as in a base year."""
    from lifecast.runs.pension_age import run

    present(run(settings), settings.csv, {}, ".2f")
