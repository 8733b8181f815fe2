"""The yearly chance of death for a person who stays at one place."""

from resagis.analyses.individual_risk.assessment import IndividualRisk, assess, foresee, provide
from resagis.analyses.individual_risk.checks import check
from resagis.analyses.individual_risk.coverage import is_covered
from resagis.analyses.individual_risk.hazard import Hazard

__all__ = ["Hazard", "IndividualRisk", "assess", "check", "foresee", "is_covered", "provide"]
