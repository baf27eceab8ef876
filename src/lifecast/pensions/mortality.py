"""The probabilities of death that a valuation uses, for each sex, on matching paths."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import repeat
from typing import TypeAlias

import numpy as np

from lifecast.core.arrays import Floats, Ints
from lifecast.core.dataset import Source
from lifecast.core.errors import DataError, OptionError
from lifecast.core.notes import DataWarning, Note, merged, warn
from lifecast.core.surface import Surface
from lifecast.core.text import listed, runs
from lifecast.lifetable.choices import OMEGA
from lifecast.lifetable.complete import single_ages
from lifecast.pensions.arguments import checked
from lifecast.pensions.choices import factor, percent
from lifecast.pensions.improvement import SmoothTimeline, base_probabilities
from lifecast.pensions.timeline import Timeline, death_probabilities, remarks_on_years
from lifecast.projection.projection import Projection
from lifecast.readers.base_tables import BaseTable

Series: TypeAlias = Projection | Surface
Lives: TypeAlias = Series | Sequence[Series]


@dataclass(frozen=True, eq=False)
class Chances:
    """q as age × year × path, from `first_age` to 120, where it is 1."""

    q: Floats
    first_age: int
    first_year: int

    def survival(self, ages: Ints, start: float, years: int, basis: str = "cohort") -> Floats:
        """Duration 0 … `years` × age × path, for lives of these rising ages at the time `start`.

        A year that does not begin on 1 January blends the two calendar years that it spans.
        """
        column, later = int(start) - self.first_year, start % 1
        alive = np.zeros((years + 1, len(ages), self.q.shape[2]))
        alive[0] = 1
        for t in range(min(years, OMEGA - int(ages[0]))):
            rows = ages[ages + t < OMEGA] + t - self.first_age
            at = column + (t if basis == "cohort" else 0)
            q = self.q[rows, at]
            if later:
                q += later * (self.q[rows, at + 1] - q)
            np.multiply(alive[t, : len(rows)], 1 - q, out=alive[t + 1, : len(rows)])
        return alive

    def scaled(self, scaling: float) -> "Chances":
        """A q of 1 ends a table, and stays."""
        if scaling == 1:
            return self
        return replace(self, q=np.where(self.q < 1, np.minimum(self.q * scaling, 1), 1))


@dataclass(frozen=True, eq=False)
class Mortality:
    """One population's series by sex, with the user's base table and scaling, if any."""

    series: Mapping[str, Series]
    base_table: BaseTable | None
    scaling: float

    @classmethod
    def of(cls, lives: Lives, base_table: BaseTable | None, scaling: float | str) -> "Mortality":
        given = list(lives) if isinstance(lives, list | tuple) else [lives]
        projections = [each for each in given if isinstance(each, Projection)]
        surfaces = [each for each in given if isinstance(each, Surface)]
        if not given or len(given) not in (len(projections), len(surfaces)):
            raise OptionError("Give a projection, or those that project_together returned.")
        if any(each.simulation is not projections[0].simulation for each in projections):
            raise OptionError(
                "These projections were made apart, so their paths do not move together. Make "
                "them with one call of project_together."
            )
        if base_table is not None and not (isinstance(base_table, BaseTable) and projections):
            raise OptionError("base_table takes the result of read_base_table, and a projection.")
        series: list[Series] = [*projections, *surfaces]
        held = [surface_of(each) for each in series]
        if len({s.population for s in held}) > 1 or len({s.sex for s in held}) < len(held):
            raise OptionError(
                f"Give one population, and each sex once; got {listed(repr(s.name) for s in held)}."
            )
        by_sex = {surface.sex: each for surface, each in zip(held, series, strict=True)}
        return cls(by_sex, base_table, checked("scaling", scaling, factor))

    @property
    def lead(self) -> Series:
        return next(iter(self.series.values()))

    @property
    def sources(self) -> tuple[Source, ...]:
        return () if self.base_table is None else self.base_table.sources

    def serves(self, sex: str) -> bool:
        return sex in self.series or "total" in self.series

    def series_of(self, sex: str) -> Series:
        if not self.serves(sex):
            raise OptionError(
                f"A {sex} life is valued, but the mortality is for {listed(self.series)} lives "
                "alone. Project both sexes together."
            )
        return self.series.get(sex) or self.series["total"]

    def window(self, youngest: Mapping[str, int], first_year: int, last_year: int) -> "Window":
        """The rates from each sex's youngest age, in these years."""
        parts = {sex: _Part(self, sex, age, first_year, last_year) for sex, age in youngest.items()}
        return Window(parts)

    def statement(self, basis: str) -> str:
        lead, surface = self.lead, surface_of(self.lead)
        if isinstance(lead, Projection):
            fitted = runs(lead.fit.surface.years, 3)
            text = f"{surface.population}, {lead.fit.model.title} model fitted to {fitted}"
        else:
            text = f"{surface.population}, as observed"
        if (table := self.base_table) is not None:
            text = f"{table.name} in {table.base_year}, with the improvements of {text}"
        if self.scaling != 1:
            text = f"{percent(self.scaling)} of q in {text}"
        return f"{text}; {basis} basis; nobody outlives age {OMEGA}"


@dataclass(frozen=True, eq=False)
class Window:
    parts: Mapping[str, "_Part"]

    @cached_property
    def central(self) -> dict[str, Chances]:
        return {sex: part.central() for sex, part in self.parts.items()}

    def blocks(self) -> Iterator[dict[str, Chances]]:
        """Matching paths of each sex. Where every year is observed, there are none."""
        if not any(part.is_uncertain for part in self.parts.values()):
            return
        streams = [
            part.blocks() if part.is_uncertain else repeat(self.central[sex])
            for sex, part in self.parts.items()
        ]
        for block in zip(*streams, strict=False):
            yield dict(zip(self.parts, block, strict=True))
        # A stream reports its end only when it is asked for more.
        for stream in streams:
            next(stream, None)

    def remarks(self) -> tuple[Note, ...]:
        return merged(*(part.remarks() for part in self.parts.values()))


@dataclass(frozen=True, eq=False)
class _Part:
    """One sex of a window."""

    mortality: Mortality
    sex: str
    first_age: int
    first_year: int
    last_year: int

    @property
    def series(self) -> Series:
        return self.mortality.series_of(self.sex)

    @property
    def is_uncertain(self) -> bool:
        return isinstance(self.series, Projection) and not self._timeline.is_observed

    def central(self) -> Chances:
        if isinstance(self.series, Surface):
            years = np.arange(self.first_year, self.last_year + 1)
            q = _observed(self.series, self.first_age, years)
            return Chances(q, self.first_age, self.first_year).scaled(self.mortality.scaling)
        return self._chances(self._timeline.central())

    def blocks(self) -> Iterator[Chances]:
        return map(self._chances, self._timeline.blocks())

    def remarks(self) -> list[Note]:
        series = self.series
        notes = list(series.notes)
        if isinstance(series, Projection):
            notes += remarks_on_years(series, self._timeline.first_year, self._timeline.last_year)
        if surface_of(series).sex != self.sex:
            text = "The rates of both sexes together serve for each sex."
            notes.append(warn(DataWarning, "unisex", text))
        if (table := self.mortality.base_table) is not None:
            first, _, assumed = self._base
            notes += [*table.notes, *assumed]
            if self.first_age < first:
                text = f"{table.name} starts at age {first}. Below it, the population's q is used."
                notes.append(warn(DataWarning, "below-base-table", text))
        return notes

    @cached_property
    def _base(self) -> tuple[int, Floats, list[Note]]:
        assert self.mortality.base_table is not None
        return base_probabilities(self.mortality.base_table, self.sex)

    @cached_property
    def _timeline(self) -> Timeline:
        series, table = self.series, self.mortality.base_table
        assert isinstance(series, Projection)
        if table is None:
            return Timeline(series, self.first_age, self.first_year, self.last_year)
        first, last = min(self.first_year, table.base_year), max(self.last_year, table.base_year)
        return SmoothTimeline(series, self.first_age, first, last)

    def _chances(self, rates: Floats) -> Chances:
        timeline = self._timeline
        q = timeline.probabilities(rates)
        if (table := self.mortality.base_table) is not None:
            first, base, _ = self._base
            base = base[max(self.first_age - first, 0) :, None, None]
            covered = q[len(q) - len(base) :]
            covered *= base / covered[:, [table.base_year - timeline.first_year]]
            covered[base[:, 0, 0] == 1] = 1
            np.minimum(covered, 1, out=covered)
        return Chances(q, self.first_age, timeline.first_year).scaled(self.mortality.scaling)


def surface_of(series: Series) -> Surface:
    return series.observed if isinstance(series, Projection) else series


def _observed(surface: Surface, first_age: int, years: Ints) -> Floats:
    """q from the data alone. Where the source prints q at single ages, that q is kept."""
    if not np.isin(years, surface.years).all():
        raise OptionError(
            f"{surface.place} has rates for {runs(surface.years)}, and this needs {runs(years)}. "
            "Give a projection, or ask for the period basis in one of those years."
        )
    ages, columns = surface.ages, np.searchsorted(surface.years, years)
    skipped = max(first_age - ages.starts[0], 0)
    if first_age < ages.starts[0]:
        ages.position(first_age)
    rates, closed = single_ages(surface.rates.T[columns], ages, surface.sex)
    q = death_probabilities(rates.T[..., None], closed, surface.sex, "standard")
    if "qx" in surface.given and ages.is_single:
        printed = surface.given["qx"][: min(len(ages) - ages.is_open, len(q) - 1), columns, None]
        np.copyto(q[: len(printed)], printed, where=~np.isnan(printed))
    if (unknown := np.isnan(q[skipped:, :, 0])).any():
        age, year = np.argwhere(unknown)[0]
        raise DataError(
            f"{surface.place}: there is no rate at age {first_age + age} in {years[year]}. Pool "
            "the oldest ages (--open-age), or choose another year."
        )
    return q[skipped:]
