"""Lee-Carter: ln m(x,t) = a_x + b_x k_t."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np
import pandas as pd

from lifecast.core.arrays import Floats
from lifecast.core.choices import ADJUSTMENTS, METHODS, RULES
from lifecast.core.errors import FitError
from lifecast.core.notes import FitWarning, ForecastWarning, Note, warn
from lifecast.core.options import require_choice
from lifecast.core.surface import Surface
from lifecast.models.adjustment import adjusted
from lifecast.models.index import by_age, by_year, forecast_index
from lifecast.models.jump_off import jump_off_shift
from lifecast.models.protocol import Fit, Forecast, ForecastOptions, Model
from lifecast.models.zeros import filled_log_rates
from lifecast.timeseries.arima import Arima
from lifecast.timeseries.noise import DRIFT, INNOVATIONS, Noise

# Σb as a share of Σ|b|: under the first, b_x has both signs in earnest; under the second,
# dividing by Σb would blow it up.
_MIXED_SIGNS = 0.8
_CANCELLING = 0.2


@dataclass(frozen=True, eq=False, kw_only=True)
class OneIndexForecast(Forecast):
    bx: Floats

    def simulate(self, noise: Noise) -> Floats:
        index = self.indices["kt"]
        innovations = noise.correlated(INNOVATIONS, "kt", len(index.years))
        paths = self.bx[:, None, None] * index.deviations(
            innovations, noise.correlated(DRIFT, "kt")
        )
        paths += self.central.T[:, :, None]
        return paths.T

    def loading(self, sources: tuple[str, ...] = (INNOVATIONS, DRIFT)) -> Floats:
        return np.outer(self.indices["kt"].sd(sources), self.bx)

    def log_rate_sd(self, sources: tuple[str, ...] = (INNOVATIONS, DRIFT)) -> Floats:
        return np.abs(self.loading(sources))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class LeeCarterFit(Fit):
    """`ax` and `bx` by age label; `kt`, and `kt_first` before re-estimation, by year."""

    a: Floats
    b: Floats
    k: Floats
    k_first: Floats
    adjust: str
    default_index: Arima = Arima()
    default_jump_off: str = "observed"

    @property
    def ax(self) -> pd.Series:
        return by_age("ax", self.a, self.surface)

    @property
    def bx(self) -> pd.Series:
        return by_age("bx", self.b, self.surface)

    @property
    def kt(self) -> pd.Series:
        return by_year("kt", self.k, self.surface)

    @property
    def kt_first(self) -> pd.Series:
        return by_year("kt_first", self.k_first, self.surface)

    def terms(self) -> Mapping[str, pd.Series]:
        return {"ax": self.ax, "bx": self.bx, "kt": self.kt, "kt_first": self.kt_first}

    def forecast(self, options: ForecastOptions) -> OneIndexForecast:
        index, options = forecast_index("kt", self.k, self.surface, options, self.default_index)
        jump_off = options.jump_off or self.default_jump_off
        checked = options.draw is None
        shift, notes = jump_off_shift(
            jump_off, self.surface, self.log_rates[:, -1], checked=checked
        )
        arima = options.index
        assert arima is not None and not isinstance(arima, Arima)
        return OneIndexForecast(
            options=replace(options, jump_off=jump_off),
            central=self.a + shift + np.outer(index.mean, self.b),
            description=f"k_t follows an {arima.label}, from the {jump_off} rates of "
            f"{self.surface.years[-1]:g}.",
            innovations=arima.residuals,
            indices={"kt": index},
            notes=(*arima.notes, *notes, *(self._trend_remarks() if checked else ())),
            bx=self.b,
        )

    def _trend_remarks(self) -> tuple[Note, ...]:
        from scipy.stats import kendalltau

        test = kendalltau(self.surface.years, self.k)
        if test.statistic < -0.5:
            return ()
        course = "rises" if test.statistic > 0.5 else "has no steady trend"
        text = (
            f"k_t {course} over the fitted years, where Lee-Carter expects a steady fall. Treat "
            "the forecast with caution, and try other --years or --model adaptive."
        )
        return (warn(ForecastWarning, "no-trend", text, self.surface.name),)


@dataclass(frozen=True)
class LeeCarter(Model[LeeCarterFit]):
    """ln m(x,t) = a_x + b_x k_t, with Σb = 1 and Σk = 0 before k_t is re-estimated.

    `adjust` re-estimates k_t to match each year's `deaths`, its `e0` (life expectancy at the
    first age, under `rule`) or its deaths by age (`age-deaths`). The default is `deaths`, but
    `e0` without exposures and `none` after a Poisson fit.
    """

    name: ClassVar[str] = "lee-carter"
    title: ClassVar[str] = "Lee-Carter"

    method: str = "svd"
    adjust: str | None = None
    rule: str = "standard"

    def __post_init__(self) -> None:
        require_choice("method", self.method, METHODS)
        require_choice("rule", self.rule, RULES)
        if self.adjust is not None:
            require_choice("adjust", self.adjust, ADJUSTMENTS)

    def estimate(self, surface: Surface) -> LeeCarterFit:
        log_rates, notes = filled_log_rates(surface)
        a = log_rates.mean(axis=1)
        left, sizes, right = np.linalg.svd(log_rates - a[:, None], full_matrices=False)
        if sizes[0] < 1e-10:
            raise FitError(
                f"{surface.place}: the rates are the same in every year, so there is no trend to "
                "project. Check the file; `lifecast life-table` works on one year."
            )
        b, k_first, sign_notes = _scaled(left[:, 0], sizes[0] * right[0], surface)
        adjust = self.adjust or ("deaths" if surface.has_counts else "e0")
        k, root_notes = adjusted(adjust, surface, a, b, k_first, self.rule)
        return LeeCarterFit(
            model=self,
            surface=surface,
            log_rates=a[:, None] + np.outer(b, k),
            method=self.method,
            parameter_count=2 * len(a) + len(k) - 2,
            variance_explained=float(sizes[0] ** 2 / (sizes**2).sum()),
            notes=(*notes, *sign_notes, *root_notes),
            a=a,
            b=b,
            k=k,
            k_first=k_first,
            adjust=adjust,
        )


def _scaled(b: Floats, k: Floats, surface: Surface) -> tuple[Floats, Floats, tuple[Note, ...]]:
    total, size = float(b.sum()), float(np.abs(b).sum())
    balance = abs(total) / size
    scale = total if balance >= _CANCELLING else float(np.copysign(size, total))
    if balance >= _MIXED_SIGNS:
        return b / scale, k * scale, ()
    text = (
        f"b_x has both signs (negative at {(b / scale < 0).sum()} of {len(b)} ages): mortality "
        "fell at some ages while it rose at others, and the forecast carries both on. Where two "
        "values of k_t match a year, the one on the side of the first estimate is taken."
    )
    if balance < _CANCELLING:
        text += " Its sum is near 0, so b_x is scaled to Σ|b| = 1; the forecast is the same."
    return b / scale, k * scale, (warn(FitWarning, "mixed-signs", text, surface.name),)
