"""Age groups as a file labels them, made into one set without gap or overlap."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from lifecast.core.ages import Ages
from lifecast.core.arrays import Floats, Ints, Mask, ratio
from lifecast.core.errors import DataError
from lifecast.core.pooling import NEGLIGIBLE_AGE, pool_rates
from lifecast.core.text import listed, runs
from lifecast.readers.age_labels import OPEN, REST, UNKNOWN, Group
from lifecast.readers.journal import Journal
from lifecast.readers.merging import Matrix
from lifecast.readers.quantities import COUNTS, NOUNS
from lifecast.readers.refusals import Unsuitable

# A single age holds fewer than the age before it, or not many more. An open group holds several
# times as many, or from 95, where each age has about 0.6 of the one before, nearly as many.
_OPEN_RATIO, _OPEN_RATIO_OLD, _VERY_OLD, _LEAST_EVIDENCE = 2.0, 0.9, 95, 30
_SUBTOTAL_TOLERANCE = 0.005


@dataclass(frozen=True, eq=False)
class Block:
    """One quantity of one series, as age × year."""

    matrix: Matrix
    ages: Ages
    years: Floats
    values: Floats

    def regrouped(self, ages: Ages) -> "Block":
        """In coarser groups, without the ages that they do not cover."""
        if ages == self.ages:
            return self
        first = self.ages.position(ages.starts[0])
        stop = (
            len(self.ages)
            if ages.end in (None, self.ages.end)
            else self.ages.position(ages.end or 0)
        )
        values = _pooled(self.matrix, self.values[first:stop], self.ages.part(first, stop), ages)
        return replace(self, ages=ages, values=values)

    def during(self, years: Floats) -> "Block":
        keep = np.isin(self.years, years)
        return replace(self, years=self.years[keep], values=self.values[:, keep])


def tiled(matrix: Matrix, journal: Journal) -> Block:
    """Open groups placed, subtotals dropped, unknown ages spread, and the years made alike."""
    unknown = matrix.values[matrix.groups.index(UNKNOWN)] if UNKNOWN in matrix.groups else None
    own = _with_open_groups(matrix, journal)
    if not own.groups:
        raise Unsuitable(f"{listed(matrix.files)} has no values by age. Get the table by age.")
    own = _with_absent_rows(own, journal)
    if all(a.end <= b.start for a, b in pairwise(own.groups)):
        edges = sorted({edge for group in own.groups for edge in group[:2]})
        ages, values = _ages(edges), _spread_out(own.groups, own.values, edges)
    else:
        ages, values = _made_common(own, journal)
    if unknown is not None and matrix.kind in COUNTS and np.nansum(unknown) > 0:
        values = values * (1 + np.nan_to_num(ratio(unknown, np.nansum(values, axis=0))))
        journal.note(
            "unknown-age",
            f"{listed(matrix.files)}: {NOUNS[matrix.kind]} of unknown age were spread over the "
            "known ages of their year, in proportion.",
        )
    return Block(matrix, ages, matrix.years, values)


def _ages(edges: list[int]) -> Ages:
    return Ages(tuple(edges[:-1]), None if edges[-1] == OPEN else edges[-1])


def _spread_out(groups: list[Group], values: Floats, edges: list[int]) -> Floats:
    """The values with a row of NaN for each span between the edges that no group covers."""
    result = np.full((len(edges) - 1, values.shape[1]), np.nan)
    result[np.searchsorted(edges, [group.start for group in groups])] = values
    return result


def _patterns(mask: Mask) -> Iterator[tuple[Mask, Ints]]:
    """Each different column of the mask, with the columns that have it."""
    found: dict[bytes, list[int]] = {}
    for j, column in enumerate(np.ascontiguousarray(mask.T)):
        found.setdefault(column.tobytes(), []).append(j)
    for columns in found.values():
        yield mask[:, columns[0]], np.array(columns)


def _with_open_groups(matrix: Matrix, journal: Journal) -> Matrix:
    """Eurostat's Y_OPEN, and a last bare age that takes in the older, given their true labels."""
    real = [i for i, group in enumerate(matrix.groups) if group.start >= 0]
    groups = [matrix.groups[i] for i in real]
    values, present = matrix.values[real], matrix.present[real]
    rest = matrix.values[matrix.groups.index(REST)] if REST in matrix.groups else None
    if not groups or (rest is None and not max(groups).is_bare):
        return replace(matrix, groups=groups, values=values, present=present)
    ends = np.where(np.isnan(values), 0, np.array([group.end for group in groups])[:, None])
    tops = (ends if rest is None else np.where(ends == OPEN, 0, ends)).max(axis=0)
    opened: dict[Group, Floats] = {}
    for top in np.unique(tops[(tops > 0) & (tops < OPEN)]).tolist():
        years = tops == top
        if rest is not None:
            opened[Group(top, OPEN)] = np.where(years, rest, np.nan)
        elif (bare := Group(top - 1, top, True)) in groups[1:]:
            row = groups.index(bare)
            if _is_open(
                matrix, bare, values[row - 1 : row + 1, years], row == len(groups) - 1, journal
            ):
                opened[Group(bare.start, OPEN)] = np.where(years, values[row], np.nan)
                values[row:, years], present[row:, years] = np.nan, False
    table = {g: (v, p) for g, v, p in zip(groups, values, present, strict=True) if p.any()}
    for group, moved in opened.items():
        if not np.isnan(moved).all():
            held, was = table.get(group, (moved, False))
            table[group] = np.where(np.isnan(held), moved, held), ~np.isnan(moved) | was
    groups = sorted(table)
    values, present = (np.array([table[group][i] for group in groups]) for i in (0, 1))
    return replace(matrix, groups=groups, values=values, present=present)


def _is_open(matrix: Matrix, age: Group, pair: Floats, is_highest: bool, journal: Journal) -> bool:
    if journal.options.last_age is not None and (
        is_highest or journal.options.last_age == "closed"
    ):
        journal.use("last_age")
        return journal.options.last_age == "open"
    before, last = np.nansum(pair, axis=1)
    if matrix.kind == "qx":
        return bool((pair[1] == 1).all())
    least = _OPEN_RATIO_OLD if age.start >= _VERY_OLD else _OPEN_RATIO
    if (
        matrix.kind not in COUNTS
        or age.start < 70
        or before < _LEAST_EVIDENCE
        or last < least * before
    ):
        return False
    journal.note(
        "last-age-open",
        f"{listed(matrix.files)}: where {age} is the last age it was read as {age}+, since it "
        "holds too many for a single year of age. --last-age closed overrides that.",
    )
    return True


def _with_absent_rows(matrix: Matrix, journal: Journal) -> Matrix:
    """An age without a row is an error, unless the format or an option says what it means."""
    choice = journal.options.absent_rows
    if choice == "zero" and matrix.kind in COUNTS:
        return _zero_filled(matrix)
    if choice or all(piece.origin.is_sparse for piece in matrix.pieces):
        return matrix
    if matrix.present.all() and all(a.end >= b.start for a, b in pairwise(matrix.groups)):
        return matrix
    lowest, highest = matrix.groups[0].start, max(group.end for group in matrix.groups)
    for pattern, columns in _patterns(matrix.present):
        reach = lowest
        held = [group for group, there in zip(matrix.groups, pattern, strict=True) if there]
        for group in [*held, Group(highest, highest)] if held else []:
            if group.start > reach and not _is_empty_top(matrix, reach, columns):
                raise _absent(matrix, Group(reach, group.start), columns)
            reach = max(reach, group.end)
    return matrix


def _is_empty_top(matrix: Matrix, age: int, columns: Ints) -> bool:
    """Tables often stop at the oldest person of each year."""
    above = [i for i, group in enumerate(matrix.groups) if group.start >= age]
    usual = age == NEGLIGIBLE_AGE and Group(age, OPEN) in matrix.groups
    return (
        age >= NEGLIGIBLE_AGE
        and not usual
        and bool(np.isnan(matrix.values[above][:, columns]).all())
    )


def _absent(matrix: Matrix, gap: Group, columns: Ints) -> DataError:
    piece = matrix.pieces[0]
    years = matrix.years[columns]
    series = ", ".join(filter(None, (piece.population, piece.sex)))
    when = f" in {runs(years)}" if years.any() else ""
    return DataError(
        f"{listed(matrix.files)}: age {gap} is missing for {series}{when}. Add the row, or say "
        "what its absence means with --absent-rows missing or --absent-rows zero."
    )


def _zero_filled(matrix: Matrix) -> Matrix:
    gaps = [Group(a.end, b.start) for a, b in pairwise(matrix.groups) if a.end < b.start]
    if any(a.end > b.start for a, b in pairwise(matrix.groups)):
        return matrix
    singles = [Group(age, age + 1) for gap in gaps for age in range(gap.start, gap.end)]
    groups = sorted([*matrix.groups, *singles])
    values = np.zeros((len(groups), len(matrix.periods)))
    values[[groups.index(g) for g in matrix.groups]] = np.where(matrix.present, matrix.values, 0)
    return replace(matrix, groups=groups, values=values, present=np.ones(values.shape, bool))


def _made_common(matrix: Matrix, journal: Journal) -> tuple[Ages, Floats]:
    tilings = [
        (_finest(matrix, np.flatnonzero(pattern).tolist(), columns, journal), columns)
        for pattern, columns in _patterns(~np.isnan(matrix.values))
    ]
    used = {matrix.groups[row] for rows, _ in tilings for row in rows} or {matrix.groups[0]}
    every = {edge for group in used for edge in group[:2]}
    common = sorted(e for e in every if not any(g.start < e < g.end for g in used))
    ages = _ages(common)
    result = np.full((len(ages), len(matrix.periods)), np.nan)
    for rows, columns in tilings:
        groups = [matrix.groups[row] for row in rows]
        edges = sorted({*common, *(edge for group in groups for edge in group[:2])})
        values = _spread_out(groups, matrix.values[rows][:, columns], edges)
        result[:, columns] = _pooled(matrix, values, _ages(edges), ages)
    coarse = {g for g in used if any(g.start < edge < g.end for edge in every)}
    if coarse:
        years = [
            y
            for rows, at in tilings
            for y in matrix.years[at]
            if min(coarse) in {matrix.groups[r] for r in rows}
        ]
        journal.note(
            "ages-vary",
            f"{listed(matrix.files)}: the age groups change over time, and were pooled to those "
            f"that all years share ({runs(years, 3)}: {min(coarse)}). --years can leave out the "
            "coarser years.",
        )
    return ages, result


def _finest(matrix: Matrix, rows: list[int], columns: Ints, journal: Journal) -> list[int]:
    """Of the rows that have values in these years, the narrowest that cover each age once."""
    groups = matrix.groups
    for row in sorted(rows, key=lambda r: groups[r].start - groups[r].end):
        whole = groups[row]
        if whole.end - whole.start == 1 or row not in rows:
            continue
        inside = [r for r in rows if r != row and _within(groups[r], whole)]
        if parts := _chain(groups, inside, whole):
            _require_subtotal(matrix, row, parts, columns)
            rows.remove(row)
            text = "age groups that only add up narrower ones were left out."
            journal.note("subtotals", f"{listed(matrix.files)}: {text}")
        elif inside:
            labelled = [r for r, group in enumerate(groups) if r != row and _within(group, whole)]
            if matrix.pieces[0].origin.is_sparse or _is_marked(matrix, labelled, whole, columns):
                rows = [r for r in rows if r not in inside]
    for a, b in pairwise(rows):
        if groups[a].end > groups[b].start:
            raise _overlap(matrix, a, b, columns[0], "")
    return rows


def _is_marked(matrix: Matrix, rows: list[int], whole: Group, columns: Ints) -> bool:
    """Whether the parts of a group all have rows, though some are marked missing."""
    return bool(_chain(matrix.groups, [r for r in rows if matrix.present[r, columns].all()], whole))


def _within(part: Group, whole: Group) -> bool:
    return whole.start <= part.start and part.end <= whole.end


def _chain(groups: list[Group], rows: list[int], whole: Group) -> list[int] | None:
    """Rows whose groups cover the whole, end to end."""
    reached: dict[int, list[int]] = {whole.start: []}
    for row in rows:
        if groups[row].start in reached:
            reached.setdefault(groups[row].end, [*reached[groups[row].start], row])
    return reached.get(whole.end)


def _require_subtotal(matrix: Matrix, row: int, parts: list[int], columns: Ints) -> None:
    whole, values = matrix.values[row, columns], matrix.values[parts][:, columns]
    if matrix.pieces[0].origin.is_sparse or matrix.kind not in (*COUNTS, "mx"):
        return
    if matrix.kind == "mx":
        wrong = (whole < values.min(axis=0)) | (whole > values.max(axis=0))
    else:
        wrong = np.abs(values.sum(axis=0) - whole) > _SUBTOTAL_TOLERANCE * whole + 0.5
    if wrong.any():
        detail = f", and {matrix.groups[row]} is not the total of its parts"
        raise _overlap(matrix, parts[0], row, columns[wrong.argmax()], detail)


def _overlap(matrix: Matrix, one: int, other: int, column: int, detail: str) -> DataError:
    first, second = matrix.groups[one], matrix.groups[other]
    return DataError(
        f"{matrix.place(second.start, matrix.years[column])}: ages {first} and {second} overlap"
        f"{detail}. Correct the label, or remove one of the rows."
    )


def _pooled(matrix: Matrix, values: Floats, ages: Ages, coarser: Ages) -> Floats:
    if ages == coarser:
        return values
    first = [ages.position(age) for age in coarser.starts]
    if matrix.kind in COUNTS:
        # Within a wider group, a gap at the very oldest ages is taken as nobody.
        minor = (np.array(ages.starts) >= NEGLIGIBLE_AGE) & ~np.isin(ages.starts, coarser.starts)
        return np.add.reduceat(np.where(minor[:, None], np.nan_to_num(values), values), first)
    if matrix.kind == "mx":
        return pool_rates(values, ages, coarser, matrix.pieces[0].sex)
    if matrix.kind == "qx":
        return 1 - np.multiply.reduceat(1 - values, first)
    alone = np.diff([*first, len(ages)])[:, None] == 1
    return np.where(alone | (matrix.kind != "ax"), values[first], np.nan)
