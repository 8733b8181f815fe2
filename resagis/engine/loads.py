"""What a raster is the sum of, and how two such sums differ (docs/engine.md, equation 10)."""

import math
from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from resagis.engine.discs import Mixture
from resagis.engine.kernels import Kernel, Kernels
from resagis.engine.layout import Layout, Swath

# Weights that agree to so many digits count as equal: the same traffic may be summed in any order.
_DIGITS = 12


class Load(NamedTuple):
    """The crashes on one swath. Without a mixture, they are only counted."""

    weight: float
    mixture: Mixture | None

    @property
    def discs(self) -> bytes:
        """What two loads have in common if they share a kernel."""
        return self.mixture.key if self.mixture else b""


@dataclass(frozen=True, eq=False)
class Loads:
    """The terms of one raster. Unlike Kernels, these need no layout and hold no large tables."""

    cell: float
    halo: int
    by_swath: dict[Swath, Load]

    @classmethod
    def of(cls, layout: Layout, kernels: Kernels) -> "Loads":
        mixtures = (kernels.distinct[number].mixture for number in kernels.kernel_of.tolist())
        loads = zip(layout.swaths, map(Load, kernels.weight.tolist(), mixtures), strict=True)
        by_swath = {swath: load for swath, load in loads if load.weight}
        return cls(kernels.distinct[0].cell, kernels.halo, by_swath)

    def __len__(self) -> int:
        return len(self.by_swath)

    def kernels(self, layout: Layout) -> Kernels:
        """Give the kernels that render these loads, on a layout that has all their swaths."""
        loads = [self.by_swath.get(swath, Load(0.0, None)) for swath in layout.swaths]
        mixtures = {load.discs: load.mixture for load in loads}
        numbers = {discs: number for number, discs in enumerate(mixtures)}
        return Kernels(
            [Kernel(self.cell, self.halo, mixture) for mixture in mixtures.values()],
            np.array([numbers[load.discs] for load in loads]),
            np.array([load.weight for load in loads]),
        )


class Change(NamedTuple):
    """A new raster is an old one times `factor`, plus the rasters of some loads.

    There are two sets of those, since a swath whose discs have changed is in both.
    """

    factor: float
    added: Loads  # some weights may be negative
    removed: Loads  # all weights are negative

    @property
    def size(self) -> int:
        """The number of terms that have to be rendered."""
        return len(self.added) + len(self.removed)


def change_between(old: Loads, new: Loads) -> Change:
    """Find the fewest terms that turn one raster into another, in the same cells and halo."""
    kept = {
        swath: load.weight / before.weight
        for swath, load in new.by_swath.items()
        if (before := old.by_swath.get(swath)) and before.discs == load.discs
    }
    # If all traffic grows alike, the factor is the whole change.
    ratios = Counter(float(f"{ratio:.{_DIGITS}g}") for ratio in kept.values())
    factor = max(ratios, key=lambda ratio: (ratios[ratio], ratio == 1), default=1.0)

    added = {}
    for swath, load in new.by_swath.items():
        present = factor * old.by_swath[swath].weight if swath in kept else 0.0
        if not math.isclose(load.weight, present, rel_tol=10.0 ** (1 - _DIGITS)):
            added[swath] = Load(load.weight - present, load.mixture)
    removed = {
        swath: Load(-factor * load.weight, load.mixture)
        for swath, load in old.by_swath.items()
        if swath not in kept
    }
    return Change(factor, Loads(new.cell, new.halo, added), Loads(new.cell, new.halo, removed))
