"""Lays location laws on the ground, as swaths in batches that NumPy can work on at once."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from resagis.arrays import Floats, Ints
from resagis.engine.swaths import Fans, Rays, Straights, Swaths
from resagis.geometry.frames import Alignment, Piece, pose_on
from resagis.models.laws import Across, Along, Angle

# Tails beyond these probabilities are left out.
ALONG_TAIL = 1e-9
ACROSS_TAIL = 1e-7
_SHORTEST_PIECE = 1.0  # metres
_PIECES_IN_A_BATCH = 128  # more would only take more memory, and keep other cores waiting


@dataclass(frozen=True)
class Plume:
    """Where one kind of accident ends: a law along an alignment, and a law across it.

    If the law across is an Angle, the plume is polar. It lies round the start of its alignment,
    which is one straight and serves as the axis.
    """

    alignment: Alignment
    along: Along
    across: Across

    @property
    def is_polar(self) -> bool:
        return isinstance(self.across, Angle)

    def points(self, s: Floats, t: Floats) -> Floats:
        """Give x and y on a last axis, for a row of s and for any t that broadcasts against it."""
        if self.is_polar:
            ahead_and_aside = np.stack([s * np.cos(t), s * np.sin(t)], axis=-1)
            return self.alignment[0].frame.to_ground(ahead_and_aside)
        xy, heading = pose_on(self.alignment, s)
        return np.asarray(xy + t[..., None] * np.column_stack([-np.sin(heading), np.cos(heading)]))


@dataclass(frozen=True)
class Swath:
    """One piece of a plume. Equal swaths have the same density, whichever study they are of."""

    along: Along
    across: Across
    piece: Piece

    def __hash__(self) -> int:
        # Swaths are looked up very often, and these few numbers tell nearly all of them apart.
        return hash((self.piece.frame.x, self.piece.frame.y, self.piece.end))


@dataclass(frozen=True, eq=False)
class Batch:
    """Swaths of one kind that share their two laws."""

    along: Along
    across: Across
    shapes: Swaths
    swaths: Ints  # for each shape, the number of its swath in the layout


@dataclass(frozen=True, eq=False)
class Layout:
    """Plumes cut into swaths. Plumes that run together share a swath, which is computed once.

    `links` has a row (swath, plume) for each swath of each plume.
    """

    swaths: list[Swath]
    links: Ints

    @classmethod
    def of_swaths(cls, swaths: Iterable[Swath]) -> "Layout":
        """Lay out swaths that are cut already, each as a plume of its own."""
        listed = list(swaths)
        return cls(listed, np.repeat(np.arange(len(listed)), 2).reshape(-1, 2))

    @property
    def swath_count(self) -> int:
        return len(self.swaths)

    @cached_property
    def batches(self) -> list[Batch]:
        alike = defaultdict[tuple[Along, Across, type[Swaths]], list[int]](list)
        for number, swath in enumerate(self.swaths):
            alike[swath.along, swath.across, _kind_of(swath.piece, swath.across)].append(number)
        batches = []
        for (along, across, kind), numbers in alike.items():
            for some in np.array_split(numbers, math.ceil(len(numbers) / _PIECES_IN_A_BATCH)):
                shapes = kind.of([self.swaths[number].piece for number in some])
                batches.append(Batch(along, across, shapes, np.repeat(some, kind.PER_PIECE)))
        return batches

    def per_swath(self, per_plume: Floats) -> Floats:
        """Sum, for each swath, the weights of the plumes that use it."""
        swath, plume = self.links.T
        weights = np.zeros((self.swath_count, *per_plume.shape[1:]))
        np.add.at(weights, swath, per_plume[plume])
        return weights

    def per_plume(self, per_swath: Floats) -> Floats:
        """Sum, for each plume, the values of its swaths."""
        swath, plume = self.links.T
        return np.bincount(plume, per_swath[swath]).astype(float)


def lay_out(plumes: Sequence[Plume]) -> Layout:
    """Cut plumes into swaths, as far as their laws reach."""
    swaths: dict[Swath, int] = {}
    links = []
    for number, alignment in enumerate(_with_shared_starts(plumes)):
        along, across = plumes[number].along, plumes[number].across
        reach = float(along.reach(ALONG_TAIL)) if math.isinf(along.end) else along.end
        for piece in alignment:
            if piece.start < reach:
                swath = Swath(
                    along, across, replace(piece, end=reach) if piece.end > reach else piece
                )
                links.append((swaths.setdefault(swath, len(swaths)), number))
    return Layout(list(swaths), np.array(links, int).reshape(-1, 2))


def _kind_of(piece: Piece, across: Across) -> type[Swaths]:
    if isinstance(across, Angle):
        return Rays
    return Fans if piece.curvature else Straights


def _with_shared_starts(plumes: Sequence[Plume]) -> list[Alignment]:
    """Give each plume's alignment, cut so that those from one runway end start with one piece.

    The density is sharpest at the runway, so it pays to compute that piece only once.
    """
    groups = defaultdict(list)
    for number, plume in enumerate(plumes):
        frame = plume.alignment[0].frame
        # 0.1 mrad is the rounding of coordinates in a route file, and 1 cm at 100 m.
        origin = round(frame.x, 3), round(frame.y, 3), round(frame.heading % math.tau, 4)
        groups[plume.along, plume.across, origin].append(number)
    alignments = [plume.alignment for plume in plumes]
    for numbers in groups.values():
        shared = min((alignments[number][0] for number in numbers), key=lambda piece: piece.end)
        for number in numbers:
            alignments[number] = _starting_with(shared, alignments[number])
    return alignments


def _starting_with(shared: Piece, alignment: Alignment) -> Alignment:
    first, *rest = alignment
    if first.end <= shared.end:
        return (shared, *rest)
    if first.end - shared.end <= _SHORTEST_PIECE:
        return alignment
    remainder = Piece(first.frame.moved(shared.end), shared.end, first.end)
    return (shared, remainder, *rest)
