"""From files, folders and DataFrames to a Dataset."""

import hashlib
from pathlib import Path
from typing import Any

import pandas as pd

from lifecast.core.ages import Ages
from lifecast.core.dataset import Dataset, Source
from lifecast.core.surface import Surface
from lifecast.readers.default_data import greece

__all__ = ["greece", "read"]


def read(*sources: Any, years: Any = None, **options: Any) -> Dataset:
    """Read tidy CSV files, DataFrames, or HMD deaths and exposures."""
    frames, hmd, origins, name = [], {}, [], "data"
    items: list[Any] = []
    for source in sources:
        is_folder = not isinstance(source, pd.DataFrame) and Path(source).is_dir()
        items += sorted(Path(source).iterdir()) if is_folder else [source]
    for item in items:
        if isinstance(item, pd.DataFrame):
            frames.append(item)
            continue
        file = Path(item)
        origins.append(Source(str(file), hashlib.sha256(file.read_bytes()).hexdigest()))
        if file.suffix == ".csv":
            frames.append(pd.read_csv(file, dtype={"age": str}))
            name = file.stem
        elif "Deaths" in file.name or "Exposures" in file.name:
            name = file.read_text().split(",")[0]
            wide = pd.read_csv(file, sep=r"\s+", skiprows=2, na_values=".", dtype={"Age": str})
            long = wide.rename(columns=str.lower).melt(["year", "age"], var_name="sex")
            kind = "deaths" if "Deaths" in file.name else "exposure"
            hmd[kind] = long.set_index(["sex", "year", "age"])["value"]
    if hmd:
        frames.append(pd.DataFrame(hmd).reset_index())
    rows = pd.concat(frames)
    rows = rows.assign(age=rows["age"].astype(str))
    if "population" in rows and pd.api.types.is_numeric_dtype(rows["population"]):
        rows = rows.rename(columns={"population": "exposure"})
    if "population" not in rows:
        rows["population"] = name
    surfaces = []
    for (population, sex), part in rows.groupby(["population", "sex"], sort=False):
        labels = sorted(set(part["age"]), key=lambda a: int(a.rstrip("+").split("-")[0]))
        held = {
            c: part.pivot(index="age", columns="year", values=c).loc[labels].to_numpy(float)
            for c in ("deaths", "exposure", "rate")
            if c in part
        }
        rest: dict[str, Any] = {
            "population": population,
            "sex": sex,
            "ages": Ages.from_labels(labels),
            "years": sorted(set(part["year"])),
            "source": ", ".join(origin.name for origin in origins),
        }
        if "exposure" not in held:
            surfaces.append(Surface(rates=held["rate"], **rest))
            continue
        deaths = held["deaths"] if "deaths" in held else held["rate"] * held["exposure"]
        surfaces.append(Surface.from_counts(deaths=deaths, exposure=held["exposure"], **rest))
    return Dataset(tuple(surfaces), tuple(origins))
