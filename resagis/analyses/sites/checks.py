"""Checks of the figures on sites."""

from collections.abc import Iterator

from resagis.analyses.checks import Check
from resagis.analyses.sites.assessment import Sites
from resagis.analyses.task import Task
from resagis.wording import figure

_LEAST_RISK = 1e-8  # the raster's tails are cut off not far below this


def check(result: Sites, task: Task) -> Iterator[Check]:
    """Check the survey of the polygons, which leans on the raster, against quadrature."""
    sites = result.sites
    polygons = sites[(sites.area > 0) & (sites["risk_max"] >= _LEAST_RISK)]
    if len(polygons):
        error = abs(polygons["risk_found"] / polygons["risk_max"] - 1)
        worst = polygons.iloc[error.argmax()]
        yield Check(
            "Risk of sites",
            "At each polygon's highest point, the survey agrees with quadrature within 2 %.",
            f"They differ most at {worst['name']}, where the survey of the site has "
            f"{figure(worst['risk_found'])} a year, and quadrature {figure(worst['risk_max'])}.",
            bool(error.max() <= 0.02),
        )
