"""From a series' past and the constants to its central path and the sizes of its errors."""

from dataclasses import dataclass

import numpy as np

from lifecast.core.arrays import Floats
from lifecast.models.adaptive.constants import PATTERN_AGES, Constants
from lifecast.models.adaptive.history import History
from lifecast.models.adaptive.smoothing import likeness

_NO_IMPROVEMENT_AGE = 105
# How far recent trends stray from the long-run pattern, before the data is seen.
_PRIOR_GAP_SD = 0.02
# Under Gompertz's law, life expectancy e gains about 1 / (1 + 0.08 e) per cent from a 1% fall.
_GOMPERTZ_DAMPING = 0.08
_LONGEST_OPEN_LIFE = 25.0
# Shocks to all ages weaken from the first of these ages, through 90, to a quarter at the last.
_COMMON_AGES = (50, 90, 110)
_LOCAL_AGES = (30, 70)
_LOCAL_CENTRES = np.arange(0.0, 101.0, 20.0)
_LOCAL_REACH = 12.0


@dataclass(frozen=True, eq=False, kw_only=True)
class Outlook:
    """What a forecast needs of one series. Age is the last axis; with a leading axis on every
    field, it holds many series at once."""

    level: Floats
    recent: Floats
    long_run: Floats
    deaths: Floats
    # The age at which a group's deaths fall, and how much of a change there shows in its rate.
    age: Floats
    response: Floats
    # One number each, in an array of length 1.
    volatility: Floats
    gap: Floats
    level_variance: Floats
    recent_variance: Floats

    def central(self, constants: Constants, ahead: Floats) -> Floats:
        """Log rates, year × age."""
        lasting = _lasting(constants, ahead)[:, None]
        fall = lasting * self.recent[..., None, :]
        fall += (ahead[:, None] - lasting) * self.long_run[..., None, :]
        return self.level[..., None, :] - fall

    def shock(self, constants: Constants) -> Floats:
        """The standard deviation of the yearly shock to all ages."""
        return np.hypot(constants.per_volatility * self.volatility, constants.per_gap * self.gap)

    def trend_errors(self, constants: Constants, ahead: Floats) -> tuple[Floats, Floats, Floats]:
        """By year, the effect of one standard error in the level, the recent trend and the
        long-run one."""
        lasting = _lasting(constants, ahead)
        return (
            np.sqrt(self.level_variance) * np.ones(len(ahead)),
            np.sqrt(self.recent_variance) * lasting,
            constants.long_run_error * (ahead - lasting),
        )

    def common_loading(self, constants: Constants) -> Floats:
        """How much each age feels of what moves them all."""
        share = constants.share_at_90
        return self.response * np.interp(self.age, _COMMON_AGES, (1, share, share / 4))

    def local_shock(self, constants: Constants) -> Floats:
        """The standard deviation of the yearly shock to each age and its neighbours."""
        sizes = (constants.young_shock, constants.old_shock)
        return self.response * np.interp(self.age, _LOCAL_AGES, sizes)

    def local_shapes(self) -> Floats:
        """Age × shape: overlapping bumps whose squares add up to 1 at every age."""
        age = np.minimum(self.age, _LOCAL_CENTRES[-1])[..., None]
        bumps = np.exp(-0.5 * ((age - _LOCAL_CENTRES) / _LOCAL_REACH) ** 2)
        return bumps / np.linalg.norm(bumps, axis=-1, keepdims=True)

    def scatter(self, constants: Constants) -> Floats:
        """The standard deviation of one year's observed log rate about the underlying one."""
        return np.sqrt(constants.scatter**2 + np.log1p(1 / np.maximum(self.deaths, 1)))


def outlook_of(history: History, pattern: tuple[float, ...]) -> Outlook:
    """`pattern` is the long-run improvement at PATTERN_AGES."""
    ages = history.ages
    age, response = ages.midpoints.copy(), np.ones(len(ages))
    if ages.is_open:
        # An open group's rate is 1 / e, which falls more slowly than the rates within it.
        life = min(float(np.exp(-history.level[-1])), _LONGEST_OPEN_LIFE)
        age[-1], response[-1] = ages.starts[-1] + life, 1 / (1 + _GOMPERTZ_DAMPING * life)
    long_run = response * np.interp(age, (*PATTERN_AGES, _NO_IMPROVEMENT_AGE), (*pattern, 0))

    # Credibility: the fewer the deaths and years, the nearer the recent trend is to the pattern.
    prior = _PRIOR_GAP_SD**2 * likeness(ages) * np.outer(response, response)
    sides = np.column_stack([history.recent.own_improvement - long_run, prior @ history.weights])
    gaps, explained = (
        prior @ np.linalg.solve(prior + np.diag(history.recent.own_variance), sides)
    ).T
    return Outlook(
        level=history.level,
        recent=long_run + gaps,
        long_run=long_run,
        deaths=history.deaths,
        age=age,
        response=response,
        volatility=np.array([history.volatility]),
        gap=np.array([history.weights @ gaps]),
        level_variance=np.array([history.level_variance]),
        recent_variance=np.array([max(history.weights @ (sides[:, 1] - explained), 0)]),
    )


def _lasting(constants: Constants, ahead: Floats) -> Floats:
    """Of the years ahead, how many in effect go at the recent pace."""
    return -constants.fade * np.expm1(-ahead / constants.fade)
