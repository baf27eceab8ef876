"""lifecast beside pystmomo and R's gnm, on the same cells: the speeds, and whether answers agree.

    python benchmarks/peers.py [FILE] [--peer-refits 1000]

FILE is a tidy CSV of one series by single age; by default peers/england_wales_male.csv in
LIFECAST_REFERENCE_DATA. A peer that is not installed is reported and skipped:

    pip install --no-deps pystmomo    # it would otherwise downgrade pandas
    apt-get install r-cran-gnm

Times are CPU seconds on one thread. Exit 1 if an answer differs or a target is missed.
"""

import argparse
import os
import shutil
import subprocess
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from threadpoolctl import threadpool_limits

import lifecast
from lifecast.models.registry import model_class
from lifecast.projection.bootstrap import refits

REFITS = 1000
OLD_AGES = (55, 89)
DEVIANCE_TOLERANCE = 0.01


@dataclass(frozen=True)
class Row:
    work: str
    peer: str
    own_seconds: float
    peer_seconds: float
    target: int
    agrees: bool
    evidence: str

    @property
    def passes(self) -> bool:
        return self.agrees and self.peer_seconds >= self.target * self.own_seconds

    def __str__(self) -> str:
        return (
            f"{self.work:<20} {1e3 * self.own_seconds:8.1f} ms  {self.peer:<8} "
            f"{1e3 * self.peer_seconds:9.1f} ms  {self.peer_seconds / self.own_seconds:4.0f} × "
            f"(target {self.target}): {'met' if self.passes else 'MISSED'}; "
            f"{'agree' if self.agrees else 'DISAGREE'}: {self.evidence}"
        )


def timed(work: Callable[[], object], repeats: int):
    """The least CPU time, and the result."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        result = work()
        times.append(time.process_time() - start)
    return min(times), result


def beside_pystmomo(surface: lifecast.Surface, peer_refits: int) -> Iterator[Row]:
    import pystmomo

    deaths, exposure = surface.counts("the benchmark")
    cells = (deaths, exposure, np.array(surface.ages.starts), surface.years)
    own_time, own = timed(lambda: lifecast.LeeCarter("poisson").fit(surface), 200)
    peer_time, peer = timed(lambda: pystmomo.lc().fit(*cells, wxt=np.ones_like(deaths)), 10)
    deviance = own.statistics()["deviance"].item()
    agrees = abs(deviance - peer.deviance) < DEVIANCE_TOLERANCE
    evidence = f"deviance {deviance:.3f} and {peer.deviance:.3f}"
    yield Row("Poisson Lee-Carter", "pystmomo", own_time, peer_time, 40, agrees, evidence)

    def own_bootstrap():
        return [fit.b for (fit,) in refits([own], [0], REFITS, "semiparametric", 0)]

    own_time, own_b = timed(own_bootstrap, 1)
    peer_time, drawn = timed(
        lambda: pystmomo.semiparametric_bootstrap(peer, peer_refits, seed=0), 1
    )
    # The two draw different deaths, so their standard errors agree only to within chance.
    peer_b = [fit.bx[:, 0] for fit in drawn.fits]
    ratio = np.mean(np.std(own_b, axis=0, ddof=1) / np.std(peer_b, axis=0, ddof=1))
    agrees = abs(ratio - 1) < 0.02 + 1 / peer_refits**0.5 / 2
    evidence = f"standard errors of b_x in the ratio {ratio:.3f}"
    if peer_refits != REFITS:
        evidence += f"; the peer's time is scaled from {peer_refits} refits"
    peer_time *= REFITS / peer_refits
    yield Row(f"{REFITS:,} refits", "pystmomo", own_time, peer_time, 40, agrees, evidence)


def beside_gnm(surface: lifecast.Surface) -> Iterator[Row]:
    old = surface.select(ages=OLD_AGES)
    counted = lifecast.AgePeriodCohort().fit(old).cells
    with TemporaryDirectory() as folder:
        file = Path(folder, "cells.csv")
        old.to_frame()[counted.T.ravel()].to_csv(file, index=False)
        script = Path(__file__).with_name("peers_gnm.R")
        one_thread = {**os.environ, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
        printed = subprocess.check_output(["Rscript", script, file, "5"], text=True, env=one_thread)
    for line in printed.split():
        name, seconds, peer_deviance, rank = line.split(",")
        model = model_class(name)(clip_cohorts=3)
        own_time, fit = timed(lambda model=model: model.fit(old), 30)
        deviance = fit.statistics()["deviance"].item()
        excess = deviance - float(peer_deviance)
        # Only the likelihood of rh has several maxima, of which a higher one is no fault.
        close = (excess if name == "rh" else abs(excess)) < DEVIANCE_TOLERANCE
        agrees = close and fit.parameter_count == int(rank)
        evidence = (
            f"deviance {deviance:.3f} and {float(peer_deviance):.3f}, "
            f"{fit.parameter_count} and {rank} parameters"
        )
        yield Row(f"{name}, ages 55-89", "gnm", own_time, float(seconds), 10, agrees, evidence)


def has_gnm() -> bool:
    command = ["Rscript", "-e", "library(gnm)"]
    return (
        bool(shutil.which("Rscript"))
        and not subprocess.run(command, capture_output=True).returncode
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("file", nargs="?")
    parser.add_argument("--peer-refits", type=int, default=REFITS, help="fewer save time")
    arguments = parser.parse_args()
    folder = os.environ.get("LIFECAST_REFERENCE_DATA")
    if not (arguments.file or folder):
        parser.error("give a FILE, or set LIFECAST_REFERENCE_DATA")
    surface = lifecast.read(
        arguments.file or Path(folder, "peers/england_wales_male.csv")
    ).surface()
    peers = {
        "pystmomo": (find_spec("pystmomo"), beside_pystmomo(surface, arguments.peer_refits)),
        "gnm": (has_gnm(), beside_gnm(surface)),
    }
    passed = []
    with threadpool_limits(1):
        for name, (installed, rows) in peers.items():
            if not installed:
                print(f"{name} is not installed, so its rows were skipped.")
                continue
            for row in rows:
                print(row, flush=True)
                passed.append(row.passes)
    return 0 if passed and all(passed) else 1


if __name__ == "__main__":
    raise SystemExit(main())
