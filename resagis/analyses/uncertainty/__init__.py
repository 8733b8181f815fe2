"""How far the contours could move, given what is not known about the models."""

from resagis.analyses.uncertainty.assessment import Range, Uncertainty, assess, foresee
from resagis.analyses.uncertainty.cases import Cases

__all__ = ["Cases", "Range", "Uncertainty", "assess", "foresee"]
