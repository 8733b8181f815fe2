"""How far the contours could move, given what is not known about the models."""

from resagis.analyses.uncertainty.assessment import (
    Range,
    Uncertainty,
    UpperLimit,
    assess,
    foresee,
    variants,
)

__all__ = ["Range", "Uncertainty", "UpperLimit", "assess", "foresee", "variants"]
