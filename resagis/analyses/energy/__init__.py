"""The speed and kinetic energy of overrunning aircraft, after Trucco et al. (2015)."""

from resagis.analyses.energy.assessment import Energy, assess, foresee
from resagis.analyses.energy.checks import check
from resagis.analyses.energy.inputs import GroundCover, read

__all__ = ["Energy", "GroundCover", "assess", "check", "foresee", "read"]
