"""Model M7 of Cairns and others (2009)."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from lifecast.core.ages import Ages
from lifecast.core.notes import FitWarning, Note, warn
from lifecast.models.cbd import CairnsBlakeDowd
from lifecast.models.gapc.fit import GapcFit
from lifecast.models.gapc.structure import Structure

# The range of the cubic part of g, from which M7 has forecast much worse than other models.
_LARGE_CUBIC = 0.5


@dataclass(frozen=True, kw_only=True)
class M7(CairnsBlakeDowd):
    """ln m(x,t) = k1_t + (x − x̄) k2_t + ((x − x̄)² − σ²) k3_t + g_c, where c = t − x and σ² is
    the mean of (x − x̄)², with Σg = Σcg = Σc²g = 0.

    `link` and `clip_cohorts` are as in `CairnsBlakeDowd`.
    """

    name: ClassVar[str] = "m7"
    title: ClassVar[str] = "M7"
    # The constraints leave g without a trend.
    integrated_cohorts: ClassVar[bool] = False

    clip_cohorts: int = 3

    def structure(self, ages: Ages) -> Structure:
        x = ages.midpoints - ages.midpoints.mean()
        periods = {"kt1": np.ones(len(ages)), "kt2": x, "kt3": x**2 - np.mean(x**2)}
        return Structure(periods, cohort=True, cohort_degree=2)

    def _remarks(self, fit: GapcFit) -> tuple[Note, ...]:
        notes, effects = super()._remarks(fit), fit.cohort_effects
        assert effects is not None
        offsets = effects.cohorts - effects.cohorts.mean()
        cubic = np.polynomial.Polynomial.fit(offsets, effects.values, 3)(offsets)
        if np.ptp(cubic) < _LARGE_CUBIC:
            return notes
        text = (
            f"The cohort effect is mostly a smooth wave, {np.ptp(cubic):.2f} high in ln m. It "
            "stands in for an age pattern that M7's parabola cannot follow, and the forecast does "
            "not carry it on, so the forecast IS NOT RELIABLE. Narrow --ages, or compare with "
            "--model apc."
        )
        return (*notes, warn(FitWarning, "cohort-wave", text, fit.surface.name))
