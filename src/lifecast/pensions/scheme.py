"""A scheme's payments as sums over survival probabilities.

Every quantity is Σ_t own_t · tp_x + survivor_t · (1 − tp_x) · tp_y over the model points, with t
in whole years. Survival is held as time × life × path, where a life is a sex and a whole age.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lifecast.core.arrays import Floats, Ints
from lifecast.core.choices import SEXES
from lifecast.lifetable.choices import OMEGA
from lifecast.pensions.chances import Chances
from lifecast.pensions.model_points import ModelPoints
from lifecast.pensions.payments import Payments
from lifecast.readers.members import Members


@dataclass(frozen=True, eq=False)
class Scheme:
    """`members` have nothing left open. `start` is the valuation time, such as 2027.25."""

    members: Members
    payments: Payments
    start: float

    @cached_property
    def points(self) -> ModelPoints:
        return ModelPoints.of(self.members)

    @cached_property
    def ages(self) -> dict[str, Ints]:
        return self.points.ages()

    @cached_property
    def years(self) -> int:
        """The years in which anything can be paid."""
        return OMEGA + 1 - min(int(ages[0]) for ages in self.ages.values())

    @cached_property
    def lives(self) -> tuple[Ints, Ints]:
        """For each point, the member's and the spouse's place in `survival`."""
        keys = np.concatenate([SEXES.index(s) * 1000 + ages for s, ages in self.ages.items()])
        points = self.points
        return (
            np.searchsorted(keys, points.sex * 1000 + points.age),
            np.searchsorted(keys, points.spouse_sex * 1000 + points.spouse_age),
        )

    @cached_property
    def amounts(self) -> tuple[Floats, Floats]:
        return self.payments.amounts(np.arange(self.points.deferred.max() + 1), self.years)

    def survival(self, chances: Mapping[str, Chances], basis: str = "cohort") -> Floats:
        parts = [
            chances[sex].survival(ages, self.start, self.years, basis)
            for sex, ages in self.ages.items()
        ]
        paths = max(part.shape[2] for part in parts)
        return np.concatenate([np.broadcast_to(p, (*p.shape[:2], paths)) for p in parts], axis=1)

    def worth(self, discount: Callable[[Floats], Floats]) -> tuple[Floats, Floats]:
        """Deferment × time: what being alive then is worth, to a member and to a survivor."""
        at_start, at_end = self.payments.weights(discount, self.years)
        own, left = (_early(each * at_start) + _late(each * at_end) for each in self.amounts)
        return own, left

    def schedule(self, by_time: tuple[Floats, Floats], own: Floats, survivor: Floats) -> "Schedule":
        """`by_time` is deferment × time; `own` and `survivor` are amounts by member."""
        points, (member, spouse) = self.points, self.lives
        lives, waits = sum(map(len, self.ages.values())), len(by_time[0])
        single = np.bincount(member * waits + points.deferred, points.gathered(own), lives * waits)
        amounts, couples = points.gathered(survivor), []
        pairs = points.sex * len(SEXES) + points.spouse_sex
        for pair in np.unique(pairs[amounts > 0]):
            chosen = (pairs == pair) & (amounts > 0)
            rows, columns = member[chosen], spouse[chosen]
            first, second = (
                slice(rows.min(), rows.max() + 1),
                slice(columns.min(), columns.max() + 1),
            )
            table = np.zeros((waits, first.stop - first.start, second.stop - second.start))
            at = (points.deferred[chosen], rows - first.start, columns - second.start)
            table[at] = amounts[chosen]
            couples.append((first, second, np.tensordot(by_time[1].T, table, 1)))
        return Schedule((single.reshape(lives, waits) @ by_time[0]).T, couples)

    @cached_property
    def _flows(self) -> tuple["Schedule", "Schedule", "Schedule"]:
        members, (own, left) = self.members, self.amounts
        paid = members.count * members.pension
        money = (paid, paid * members.married * members.survivor_share)
        heads = members.count * (paid > 0)
        return (
            self.schedule((_early(own), _early(left)), *money),
            self.schedule((_late(own), _late(left)), *money),
            self.schedule(
                (_early(np.sign(own)), _early(np.sign(left))), heads, heads * members.married
            ),
        )

    def flows(self, alive: Floats) -> "Flows":
        opening, closing, heads = self._flows
        # A yearly pension is paid at only one end of each year.
        used = [weights.any() for weights in self.payments.weights(np.ones_like, 1)]
        first, last = (
            schedule.totals(alive).sum(axis=0) if needed else np.zeros_like(alive[:, 0])
            for schedule, needed in zip((opening, closing), used, strict=True)
        )
        return Flows(first[:-1], last[1:], heads.totals(alive)[:, :-1], self.payments)


@dataclass(frozen=True, eq=False)
class Schedule:
    """Amounts as time × life, and for each pair of sexes as time × member × spouse."""

    own: Floats
    couples: list[tuple[slice, slice, Floats]]

    def totals(self, alive: Floats) -> Floats:
        """What members and what survivors are expected to get, each as time × path."""
        result = np.zeros((2, len(alive), alive.shape[2]))
        result[0] = (self.own[:, None] @ alive)[:, 0]
        for first, second, amounts in self.couples:
            for t, now in enumerate(alive):
                # Spouses are in order of age, so those who are past 120 come last.
                if left := len(np.trim_zeros(now[second].any(axis=1), "b")):
                    due = amounts[t, :, :left] @ now[second][:left]
                    result[1, t] += np.einsum("ap,ap->p", due, 1 - now[first])
        return result


@dataclass(frozen=True, eq=False)
class Flows:
    """Year × path: each year's pensions, for those in payment at its start and at its end."""

    opening: Floats
    closing: Floats
    # Members and survivors in payment at the start of each year.
    heads: Floats
    payments: Payments

    def discounted(self, discount: Callable[[Floats], Floats]) -> Floats:
        at_start, at_end = self.payments.weights(discount, len(self.opening))
        return at_start[:, None] * self.opening + at_end[:, None] * self.closing

    def liability(self, discount: Callable[[Floats], Floats]) -> Floats:
        return self.discounted(discount).sum(axis=0)

    @property
    def outlay(self) -> Floats:
        return self.discounted(np.ones_like)


def _early(by_year: Floats) -> Floats:
    """Each year's amount, placed at the time when the year starts."""
    return np.pad(by_year, ((0, 0), (0, 1)))


def _late(by_year: Floats) -> Floats:
    return np.pad(by_year, ((0, 0), (1, 0)))
