"""Model M7 of Cairns and others (2009)."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from lifecast.core.ages import Ages
from lifecast.models.cbd import CairnsBlakeDowd
from lifecast.models.gapc.structure import Structure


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
