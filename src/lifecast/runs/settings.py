"""The options that commands share, as typed values. Nothing heavy is imported here."""

from dataclasses import dataclass, fields
from typing import Any

from lifecast.core.choices import SEXES
from lifecast.core.errors import OptionError
from lifecast.core.options import Span, flag, one_of, option, path, span, switch, text, whole
from lifecast.readers.options import ReadOptions


@dataclass(frozen=True, kw_only=True)
class DataSettings(ReadOptions):
    """Which data a command works on."""

    data: tuple[str, ...] = option(
        (), path(), "Files or folders. With none, the bundled Greek data.", repeats=True
    )
    population: tuple[str, ...] = option(
        (), text, "A population to take; may be repeated. Default: all.",
        metavar="NAME", panel="Data", repeats=True,
    )  # fmt: skip
    sex: str | None = option(
        None, one_of(*SEXES), "Default: male and female, where the data has them.", panel="Data"
    )
    years: Span | None = option(
        None, span, "Years to take, both ends included. Default: from 1950.",
        metavar="FIRST:LAST", panel="Data",
    )  # fmt: skip
    ages: Span | None = option(
        None, span, "Cut to these ages, both ends included.", metavar="FIRST:LAST", panel="Data"
    )
    open_age: int | None = option(
        None, whole(1, 130),
        "Pool all ages from this one. Default: the highest up to 100 with deaths in every year.",
        metavar="AGE", panel="Data",
    )  # fmt: skip
    abridge: bool = option(False, switch, "Pool to 0, 1-4, 5-9 …", panel="Data")

    def __post_init__(self) -> None:
        first, last = self.ages or (None, None)
        if self.open_age is not None and not (first or 0) < self.open_age <= (last or 999):
            raise OptionError(
                f"--open-age {self.open_age} lies outside --ages. Choose an open age within "
                "them, or leave one of the two out."
            )

    def refuse_changed(self, names: Any, reason: str) -> None:
        """Fail if one of these options (names, or a settings class) is not at its default."""
        wanted = [item.name for item in fields(names)] if isinstance(names, type) else names
        for item in fields(self):
            if item.name in wanted and getattr(self, item.name) != item.default:
                raise OptionError(f"{flag(item.name)} {reason}. Leave it out.")
