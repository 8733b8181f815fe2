"""May we build here? The risk of each named point or polygon, and its verdict under a rule.

`inputs` reads the sites, whose `uses` and `rule` are data. `survey` measures each site's own risk
on a `surface`. `bands` finds the contours or zones that it touches, `verdicts` applies the rule,
and `societal` adds its people to the FN curve. `lookup` answers for one site or point.
"""

from resagis.analyses.sites.assessment import Sites, assess, foresee
from resagis.analyses.sites.checks import check
from resagis.analyses.sites.inputs import SiteLayer, read
from resagis.analyses.sites.rule import LandUseRule

__all__ = ["LandUseRule", "SiteLayer", "Sites", "assess", "check", "foresee", "read"]
