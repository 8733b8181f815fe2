"""How far the contours could move, given what is not known about the models."""

from resagis.analyses.uncertainty.assessment import Range, Uncertainty, assess, foresee, provide
from resagis.analyses.uncertainty.cases import Case, Cases

__all__ = ["Case", "Cases", "Range", "Uncertainty", "assess", "foresee", "provide"]
