"""Probability laws of the distance along a frame (s) and across it (t), in metres.

Round a point, s is the distance from that point, and t is an angle: see `Angle`.
"""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy import special

from resagis.arrays import Floats, Real
from resagis.models.laplace_tail import laplace_tail


class Along(Protocol):
    """The law of a distance that is never negative."""

    @property
    def end(self) -> float:
        """The largest distance possible."""

    def beyond(self, x: Real) -> Floats:
        """Give P(X > x)."""

    def density(self, x: Floats) -> Floats:
        """Give the density per metre, for 0 < x < end."""

    def reach(self, p: Real) -> Floats:
        """Give the distance that is exceeded with probability p."""


class Across(Protocol):
    """The law of the offset at a given s. Left and right are equally likely."""

    @property
    def kinks(self) -> tuple[float, ...]:
        """Each |t| at which the density is not smooth."""

    @property
    def widens(self) -> bool:
        """Whether the law depends on s."""

    def beyond(self, t: Real, s: Real) -> Floats:
        """Give P(|T| > t)."""

    def density(self, t: Floats, s: Floats) -> Floats:
        """Give the density per metre, on one side, at t >= 0."""

    def reach(self, p: Real, s: Real) -> Floats:
        """Give the |t| that is exceeded with probability p."""

    def core(self, s: Floats) -> Floats:
        """Give the width of the peak: zero where it is a spike or a cliff."""


def _raised(x: Floats, power: float) -> Floats:
    """Give x ** power, through the two functions that NumPy vectorises on every processor."""
    with np.errstate(divide="ignore"):
        return np.asarray(np.exp(power * np.log(x)))


def below(law: Across, t: Real, s: Real) -> Floats:
    """Give F(t | s) - 1/2, which keeps the sign of t."""
    return np.asarray(np.copysign(1 - law.beyond(np.abs(t), s), t) / 2)


@dataclass(frozen=True)
class Weibull:
    """P(X > x) = exp(-(x / scale) ** shape)."""

    scale: float
    shape: float
    end = math.inf

    def beyond(self, x: Real) -> Floats:
        return np.asarray(np.exp(-_raised(np.maximum(x, 0) / self.scale, self.shape)))

    def density(self, x: Floats) -> Floats:
        power = _raised(x / self.scale, self.shape)
        return np.asarray(self.shape * power / x * np.exp(-power))

    def reach(self, p: Real) -> Floats:
        return np.asarray(self.scale * (-np.log(p)) ** (1 / self.shape))


@dataclass(frozen=True)
class Gamma:
    """The density is in proportion to x ** (shape - 1) * exp(-x / scale)."""

    scale: float
    shape: float
    end = math.inf

    def beyond(self, x: Real) -> Floats:
        return np.asarray(special.gammaincc(self.shape, np.maximum(x, 0) / self.scale))

    def density(self, x: Floats) -> Floats:
        u = x / self.scale
        logarithm = (self.shape - 1) * np.log(u) - u - math.lgamma(self.shape)
        return np.asarray(np.exp(logarithm) / self.scale)

    def reach(self, p: Real) -> Floats:
        return np.asarray(self.scale * special.gammainccinv(self.shape, p))


@dataclass(frozen=True)
class Beta:
    """X / end is Beta(a, b). With a = b = 1 it is uniform."""

    a: float
    b: float
    end: float

    def beyond(self, x: Real) -> Floats:
        return np.asarray(special.betainc(self.b, self.a, 1 - np.clip(x / self.end, 0, 1)))

    def density(self, x: Floats) -> Floats:
        u = np.minimum(x / self.end, 1 - 1e-7)  # in single precision it could round to 1
        scale = self.end * float(special.beta(self.a, self.b))
        return np.asarray(u ** (self.a - 1) * (1 - u) ** (self.b - 1) / scale)

    def reach(self, p: Real) -> Floats:
        return np.asarray(self.end * (1 - special.betaincinv(self.b, self.a, p)))


@dataclass(frozen=True)
class Gauss:
    """Normal, with standard deviation sigma0 + sigma1 * s (NLR 3.2.1)."""

    sigma0: float
    sigma1: float
    kinks = ()

    @property
    def widens(self) -> bool:
        return self.sigma1 > 0

    def core(self, s: Real) -> Floats:
        return np.asarray(self.sigma0 + self.sigma1 * s)

    def beyond(self, t: Real, s: Real) -> Floats:
        return np.asarray(special.erfc(t / (math.sqrt(2) * self.core(s))))

    def density(self, t: Floats, s: Floats) -> Floats:
        sigma = self.core(s)
        return np.asarray(np.exp(-0.5 * (t / sigma) ** 2) / (math.sqrt(math.tau) * sigma))

    def reach(self, p: Real, s: Real) -> Floats:
        return np.asarray(math.sqrt(2) * special.erfcinv(p) * self.core(s))


@dataclass(frozen=True)
class Laplace:
    """Generalised Laplace: density in proportion to exp(-|t / a| ** (1 / b)), a = a0 + a1 * s."""

    a0: float
    a1: float
    b: float
    kinks = (0.0,)

    @property
    def widens(self) -> bool:
        return self.a1 > 0

    def _scale(self, s: Real) -> Floats:
        return np.asarray(self.a0 + self.a1 * s)

    def core(self, s: Floats) -> Floats:
        return self._scale(s) / 2

    def beyond(self, t: Real, s: Real) -> Floats:
        return laplace_tail(self.b, t / self._scale(s))

    def density(self, t: Floats, s: Floats) -> Floats:
        a = self._scale(s)
        return np.asarray(np.exp(-_raised(t / a, 1 / self.b)) / (2 * math.gamma(self.b + 1) * a))

    def reach(self, p: Real, s: Real) -> Floats:
        return np.asarray(special.gammainccinv(self.b, p) ** self.b * self._scale(s))


@dataclass(frozen=True)
class Folded:
    """|t| follows a distance law, whatever s is."""

    law: Along
    widens = False

    @property
    def kinks(self) -> tuple[float, ...]:
        return (0.0, self.law.end) if math.isfinite(self.law.end) else (0.0,)

    def core(self, s: Floats) -> Floats:
        return np.zeros_like(s)

    def beyond(self, t: Real, s: Real) -> Floats:
        return np.asarray(np.broadcast_arrays(self.law.beyond(t), s)[0])

    def density(self, t: Floats, s: Floats) -> Floats:
        inside = (t > 0) & (t < self.law.end)
        return np.where(inside, self.law.density(np.where(inside, t, self.law.reach(0.5))) / 2, 0)

    def reach(self, p: Real, s: Real) -> Floats:
        return np.asarray(self.law.reach(p) + np.zeros_like(s))


@dataclass(frozen=True)
class PastEdge:
    """A law that counts from the nearer runway edge, as one that counts from the centreline."""

    law: Across
    edge: float

    @property
    def kinks(self) -> tuple[float, ...]:
        return tuple(self.edge + kink for kink in {0.0, *self.law.kinks})

    @property
    def widens(self) -> bool:
        return self.law.widens

    def core(self, s: Floats) -> Floats:
        return np.zeros_like(s)

    def beyond(self, t: Real, s: Real) -> Floats:
        return self.law.beyond(np.maximum(t - self.edge, 0), s)

    def density(self, t: Floats, s: Floats) -> Floats:
        return np.where(t > self.edge, self.law.density(np.abs(t - self.edge), s), 0)

    def reach(self, p: Real, s: Real) -> Floats:
        return self.law.reach(p, s) + self.edge


@dataclass(frozen=True)
class Angle:
    """The law of a direction, in radians off an axis. As the law across, it makes a law polar.

    Up to `end` on each side, the density is in proportion to exp(-|t| / scale). So it is uniform
    in a sector if the scale is infinite.
    """

    end: float = math.pi
    scale: float = math.inf
    widens = False

    @property
    def kinks(self) -> tuple[float, ...]:
        return (0.0, self.end)

    def core(self, s: Floats) -> Floats:
        return np.zeros_like(s)

    def _unscaled_within(self, t: Real) -> Floats:
        """Integrate exp(-u / scale) from 0 to t."""
        return np.asarray(t * special.exprel(-t / self.scale))

    def beyond(self, t: Real, s: Real) -> Floats:
        within = self._unscaled_within(np.minimum(t, self.end)) / self._unscaled_within(self.end)
        return np.asarray(1 - within + np.zeros_like(s))

    def density(self, t: Floats, s: Floats) -> Floats:
        on_axis = 1 / (2 * float(self._unscaled_within(self.end)))
        return np.where(t <= self.end, on_axis * np.exp(-t / self.scale), 0)

    def reach(self, p: Real, s: Real) -> Floats:
        unscaled = (1 - p) * self._unscaled_within(self.end) + np.zeros_like(s)
        if math.isinf(self.scale):
            return np.asarray(unscaled)
        return np.asarray(-self.scale * np.log1p(-unscaled / self.scale))

    def swept(self, start: Floats, turn: Floats) -> Floats:
        """Give the probability of the directions from `start` to `start + turn`.

        They may pass behind the axis, and a clockwise turn has a negative probability.
        """

        def from_axis(angle: Floats) -> Floats:
            laps = np.round(angle / math.tau)
            return np.asarray(laps + below(self, angle - laps * math.tau, 0.0))

        return from_axis(start + turn) - from_axis(start)
