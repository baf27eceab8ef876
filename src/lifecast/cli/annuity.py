"""`lifecast annuity`."""

from lifecast.cli.command import command
from lifecast.cli.figures import present
from lifecast.runs.pension_settings import AnnuitySettings

_COMMUTATION = {"qx": ".6f", "annuity": ".4f", "insurance": ".4f"}


@command(AnnuitySettings)
def annuity(settings: AnnuitySettings) -> None:
    """Value an annuity or a whole-life insurance, with its band."""
    from lifecast.runs.annuity import run

    present(run(settings), settings.csv, _COMMUTATION, ",.1f" if settings.commutation else ".4f")
