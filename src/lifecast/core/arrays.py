"""Array types, and the few helpers that every layer needs."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]
# Integers, unless a period's middle falls between two years.
Years: TypeAlias = NDArray[Any]


def frozen(values: ArrayLike) -> Floats:
    """A read-only copy."""
    array = np.array(values, dtype=float, order="C")
    array.flags.writeable = False
    return array


def as_years(values: ArrayLike) -> Years:
    """Read-only years, as integers where all are whole."""
    exact = np.array(values, dtype=float)
    years = exact.astype(np.int64) if np.all(exact == np.round(exact)) else exact
    years.flags.writeable = False
    return years


def ratio(top: ArrayLike, bottom: ArrayLike) -> Floats:
    """top / bottom, and NaN where the bottom is not positive."""
    above, below = np.broadcast_arrays(np.asarray(top, float), np.asarray(bottom, float))
    return np.divide(above, below, out=np.full(above.shape, np.nan), where=below > 0)
