"""Frames: s runs along a line and t across it, positive to the left."""

import math
from dataclasses import dataclass, replace

import numpy as np
import shapely

from resagis.arrays import Floats
from resagis.geometry.plane import Shapes


@dataclass(frozen=True)
class Frame:
    """A straight frame with s = 0 at (x, y). The heading is in radians, anticlockwise from x."""

    x: float
    y: float
    heading: float

    @property
    def _axes(self) -> Floats:
        cos, sin = math.cos(self.heading), math.sin(self.heading)
        return np.array([[cos, sin], [-sin, cos]])

    def to_frame(self, xy: Floats) -> Floats:
        return np.asarray((xy - np.array([self.x, self.y])) @ self._axes.T)

    def to_ground(self, st: Floats) -> Floats:
        return np.asarray(st @ self._axes + np.array([self.x, self.y]))

    def moved(self, s: float, t: float = 0.0, turn: float = 0.0) -> "Frame":
        cos, sin = math.cos(self.heading), math.sin(self.heading)
        x, y = self.x + (s * cos - t * sin), self.y + (s * sin + t * cos)
        return Frame(float(x), float(y), self.heading + turn)

    def shapes_to_frame(self, shapes: Shapes) -> Shapes:
        return np.asarray(shapely.transform(shapes, self.to_frame))

    def polygon(self, corners: list[tuple[float, float]]) -> shapely.Polygon:
        """Give the polygon on the ground whose corners are these (s, t)."""
        return shapely.Polygon(self.to_ground(np.array(corners)))

    def rectangle(self, start: float, end: float, width: float) -> shapely.Polygon:
        half = width / 2
        return self.polygon([(start, -half), (end, -half), (end, half), (start, half)])


@dataclass(frozen=True)
class Piece:
    """Part of an alignment, from s = start to end: a straight or an arc that begins at `frame`."""

    frame: Frame
    start: float
    end: float
    curvature: float = 0.0  # 1 / radius; positive turns left

    def pose(self, s: Floats) -> tuple[Floats, Floats]:
        """Give the points at these s, and the heading at each."""
        run = s - self.start
        turn = self.curvature * run
        if self.curvature:
            local = np.column_stack([np.sin(turn), 1 - np.cos(turn)]) / self.curvature
        else:
            local = np.column_stack([run, np.zeros_like(run)])
        return self.frame.to_ground(local), self.frame.heading + turn


# The line that a location law follows: straights and arcs, end to end from s = 0.
Alignment = tuple[Piece, ...]


def straight_alignment(frame: Frame) -> Alignment:
    return (Piece(frame, 0.0, math.inf),)


def with_lead_in(alignment: Alignment, frame: Frame, length: float) -> Alignment:
    """Give an alignment that first runs this length along a frame, up to that frame's origin."""
    if not length:
        return alignment
    later = (replace(one, start=one.start + length, end=one.end + length) for one in alignment)
    return (Piece(frame.moved(-length), 0.0, length), *later)


def pose_on(alignment: Alignment, s: Floats) -> tuple[Floats, Floats]:
    """Give the points of an alignment at these s, and the heading at each."""
    xy, heading = np.empty((len(s), 2)), np.empty(len(s))
    number = np.searchsorted([piece.end for piece in alignment[:-1]], s)
    for one in np.unique(number):
        xy[number == one], heading[number == one] = alignment[one].pose(s[number == one])
    return xy, heading


def trace(alignment: Alignment, length: float) -> Floats:
    """Give points that draw the first `length` metres of an alignment."""
    points: list[Floats] = []
    for piece in alignment:
        if piece.start < length:
            end = min(piece.end, length)
            steps = math.ceil(abs(piece.curvature) * (end - piece.start) / math.radians(3))
            points.append(piece.pose(np.linspace(piece.start, end, steps + 2))[0][bool(points) :])
    return np.concatenate(points)
