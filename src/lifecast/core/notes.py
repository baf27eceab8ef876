"""Notes: what was assumed or repaired on the way to a result."""

import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from types import FrameType


class LifecastWarning(UserWarning):
    """Base of every warning that lifecast gives."""


class DataWarning(LifecastWarning):
    """Something in the data was assumed, converted or repaired, or looks wrong."""


class FitWarning(LifecastWarning):
    """An estimator took a fallback, or did not converge."""


class ForecastWarning(LifecastWarning):
    """A forecast rests on an assumption, or looks implausible."""


@dataclass(frozen=True)
class Note:
    """One remark on a result. `code` is a stable name for programs; `about` names the series."""

    code: str
    text: str
    about: str = ""

    def __str__(self) -> str:
        return f"{self.about}: {self.text}" if self.about else self.text


def warn(category: type[LifecastWarning], code: str, text: str, about: str = "") -> Note:
    """Give the warning, and return the note that the result must carry."""
    note = Note(code, text, about)
    warnings.warn(str(note), category, stacklevel=_depth_of_caller())
    return note


def merged(*groups: Iterable[Note]) -> tuple[Note, ...]:
    """The notes in order, each once."""
    return tuple(dict.fromkeys(note for group in groups for note in group))


@contextmanager
def quietly() -> Iterator[None]:
    """Silence the warnings, for callers that show the notes themselves."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", LifecastWarning)
        yield


def _depth_of_caller() -> int:
    frame: FrameType | None = sys._getframe(1)
    depth = 1
    while frame is not None and frame.f_globals.get("__name__", "").startswith("lifecast."):
        frame, depth = frame.f_back, depth + 1
    return depth
