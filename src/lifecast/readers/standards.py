"""Standard populations from a file."""

import os
from pathlib import Path

import pandas as pd

from lifecast.core.ages import Ages
from lifecast.lifetable.standards import ESP2013, Standard


def read_standard(source: str | os.PathLike[str] | pd.DataFrame) -> Standard:
    """A table of age, weight and perhaps sex; or `esp2013`."""
    if isinstance(source, str) and source.lower() == "esp2013":
        return ESP2013
    frame = source if isinstance(source, pd.DataFrame) else pd.read_csv(source)
    name = "DataFrame" if isinstance(source, pd.DataFrame) else Path(source).name
    groups = frame.groupby("sex") if "sex" in frame else [("total", frame)]
    weights = {str(sex): rows.iloc[:, -1].to_numpy(float) for sex, rows in groups}
    return Standard(name, Ages.from_labels(frame["age"].unique()), weights)
