"""`lifecast value` on invented schemes of 1,000, 100,000 and a million members, with 5,000 paths.

python benchmarks/valuation.py
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from measuring import cost_of, verdict


def write_scheme(path: Path, size: int) -> None:
    """The hard case: dates of birth, several pension ages, and a spouse of any age for most."""
    rng = np.random.default_rng(size)
    days = rng.integers(25 * 365, 100 * 365, size)
    spouse_days = np.clip(days + rng.normal(0, 5 * 365, size).astype(int), 18 * 365, 105 * 365)
    today = np.datetime64("2026-12-31")
    columns = {
        "id": np.arange(size),
        "sex": rng.choice(["M", "F"], size),
        "birth_date": (today - days).astype(str),
        "pension": rng.lognormal(9, 0.6, size).round(2),
        "pension_age": rng.choice([60, 62, 65, 67], size),
        "survivor_share": rng.choice([0.5, 0.6], size),
        "spouse_birth_date": np.where(
            rng.random(size) < 0.7, (today - spouse_days).astype(str), ""
        ),
    }
    pd.DataFrame(columns).to_csv(path, index=False)


def main() -> bool:
    costs = {}
    with tempfile.TemporaryDirectory() as folder:
        for size in (1_000, 100_000, 1_000_000):
            members = Path(folder, "members.csv")
            write_scheme(members, size)
            options = [
                "--valuation-date",
                "2026-12-31",
                "--paths",
                5000,
                "--out",
                Path(folder, "o"),
            ]
            costs[size] = cost_of(["-m", "lifecast", "value", members, *options])
            print(f"{size:,} members: {costs[size]}", flush=True)
    return all(
        [
            verdict("100,000 against 1,000", costs[100_000].seconds / costs[1_000].seconds, 3),
            verdict("Memory for 100,000", costs[100_000].megabytes, 1000, "MB"),
            verdict("Memory for a million", costs[1_000_000].megabytes, 2000, "MB"),
        ]
    )


if __name__ == "__main__":
    sys.exit(not main())
