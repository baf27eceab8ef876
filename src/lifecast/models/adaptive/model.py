"""Each age's recent rate of improvement, fading toward a long-run pattern."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np
import pandas as pd

from lifecast.core.arrays import Floats
from lifecast.core.errors import OptionError
from lifecast.core.notes import quietly
from lifecast.core.surface import Surface
from lifecast.models.index import by_age
from lifecast.models.protocol import Fit, Forecast, ForecastOptions, Model
from lifecast.models.zeros import filled_log_rates
from lifecast.timeseries.noise import DRIFT, INNOVATIONS, Noise

_MEMORY, _FADE, _AGE_REACH = 8.0, 20.0, 5.0
_LONG_RUN = ((0, 20, 50, 75, 90, 110), (0.04, 0.02, 0.02, 0.022, 0.01, 0.0))
_SPREAD = ((0, 60, 80, 110), (1.4, 1.0, 0.8, 0.2))


@dataclass(frozen=True, eq=False, kw_only=True)
class AdaptiveForecast(Forecast):
    by_age: Floats
    steps: Floats
    reach: Floats

    def simulate(self, noise: Noise) -> Floats:
        shocks = noise.correlated(INNOVATIONS, "level", len(self.steps))
        walk = np.cumsum(self.steps[:, None] * shocks, axis=0)
        walk += self.reach[:, None] * noise.correlated(DRIFT, "trend")
        paths = self.by_age[:, None, None] * walk
        paths += self.central.T[:, :, None]
        return paths.T

    def log_rate_sd(self, sources: tuple[str, ...] = (INNOVATIONS, DRIFT)) -> Floats:
        variance = (INNOVATIONS in sources) * np.cumsum(self.steps**2)
        return np.outer(np.sqrt(variance + (DRIFT in sources) * self.reach**2), self.by_age)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class AdaptiveFit(Fit):
    recent: Floats
    long_run: Floats

    def terms(self) -> Mapping[str, pd.Series]:
        terms = {
            "level": self.log_rates[:, -1],
            "recent_improvement": self.recent,
            "long_run_improvement": self.long_run,
        }
        return {name: by_age(name, values, self.surface) for name, values in terms.items()}

    def forecast(self, options: ForecastOptions) -> AdaptiveForecast:
        if options.index is not None:
            raise OptionError("--order does not apply to --model adaptive. Leave it out.")
        years = self.surface.years
        ahead = options.years - years[-1]
        lasting = -_FADE * np.expm1(-ahead / _FADE)
        fall = np.outer(lasting, self.recent) + np.outer(ahead - lasting, self.long_run)
        return AdaptiveForecast(
            options=replace(options, jump_off="fitted"),
            central=self.log_rates[:, -1] - fall,
            description="Each age's recent improvement fades toward a long-run pattern.",
            innovations=pd.Series(np.diff(self.log_rates.mean(axis=0)), index=years[1:]),
            by_age=np.interp(self.surface.ages.midpoints, *_SPREAD),
            steps=0.022 * np.sqrt(np.diff(ahead, prepend=0)),
            reach=0.008 * ahead / np.sqrt(1 + ahead / 60),
        )


@dataclass(frozen=True)
class Adaptive(Model[AdaptiveFit]):
    """Each age's recent rate of improvement, fading toward a long-run pattern."""

    name: ClassVar[str] = "adaptive"
    title: ClassVar[str] = "Adaptive"

    def estimate(self, surface: Surface) -> AdaptiveFit:
        with quietly():
            log_rates, _ = filled_log_rates(surface)
        ages, years = surface.ages.midpoints, surface.years
        weights = np.exp((years - years[-1]) / _MEMORY)
        time = years - np.average(years, weights=weights)
        near = np.exp(-0.5 * ((ages[:, None] - ages) / _AGE_REACH) ** 2)
        near /= near.sum(axis=1, keepdims=True)
        recent = -near @ log_rates @ (weights * time) / (weights @ time**2)
        line = np.average(log_rates, axis=1, weights=weights)[:, None] - np.outer(recent, time)
        return AdaptiveFit(
            model=self,
            surface=surface,
            log_rates=line + near @ (log_rates - line),
            method="local",
            parameter_count=2 * len(ages),
            recent=recent,
            long_run=np.interp(ages, *_LONG_RUN),
        )
