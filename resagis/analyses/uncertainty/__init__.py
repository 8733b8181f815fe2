"""How far the contours could move, given what is not known about the models."""

from resagis.analyses.uncertainty.assessment import (
    Uncertainty,
    UpperLimit,
    assess,
    foresee,
    variants,
)

__all__ = ["Uncertainty", "UpperLimit", "assess", "foresee", "variants"]
