"""The random numbers behind simulated paths."""

import zlib
from dataclasses import dataclass

import numpy as np

from lifecast.core.arrays import Floats

# What a draw stands for: the future's own chance, or the error in an estimated trend.
INNOVATIONS = "innovations"
DRIFT = "drift"
SOURCES = {"index": (INNOVATIONS,), "trend": (INNOVATIONS, DRIFT), "full": (INNOVATIONS, DRIFT)}


@dataclass(frozen=True)
class Noise:
    """Standard normal draws for one block of paths of one member of a group of series.

    Every draw has the shape (*shape, paths), and depends on the seed, the block and its own name
    alone. Put the year axis first: a longer horizon then continues the same paths. A source that
    is not in `sources` draws zeros.
    """

    seed: int
    block: int
    paths: int
    # This member's row of the Cholesky factor of the members' correlation.
    mix: tuple[float, ...] = (1.0,)
    sources: tuple[str, ...] = (INNOVATIONS, DRIFT)

    def correlated(self, source: str, name: str, *shape: int) -> Floats:
        """Draws that correlate with the other members' as their past innovations did."""
        total = np.zeros((*shape, self.paths))
        for member, weight in enumerate(self.mix):
            total += weight * self._draw(source, f"correlated/{member}/{name}", shape)
        return total

    def shared(self, source: str, name: str, *shape: int) -> Floats:
        """Draws that are the same for every member."""
        return self._draw(source, f"shared/{name}", shape)

    def own(self, source: str, name: str, *shape: int) -> Floats:
        """Draws that are independent of every other member's."""
        return self._draw(source, f"own/{len(self.mix) - 1}/{name}", shape)

    def _draw(self, source: str, name: str, shape: tuple[int, ...]) -> Floats:
        if source not in self.sources:
            return np.zeros((*shape, self.paths))
        stream = (self.seed, self.block, zlib.crc32(f"{source}/{name}".encode()))
        return np.random.default_rng(stream).standard_normal((*shape, self.paths))
