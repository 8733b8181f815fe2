"""Puts the figures on a study's sites together."""

from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from resagis.analyses.individual_risk import Hazard, IndividualRisk
from resagis.analyses.people import People
from resagis.analyses.people.assessment import criterion_line
from resagis.analyses.sites.bands import Bands
from resagis.analyses.sites.inputs import SiteLayer
from resagis.analyses.sites.rule import LandUseRule, rule_in
from resagis.analyses.sites.screening import Screening, screen
from resagis.analyses.sites.societal import added_curve
from resagis.analyses.task import Task
from resagis.geometry.plane import Shapes
from resagis.inputs.settings import SiteSettings
from resagis.tables import Columns
from resagis.wording import count, listing

MOST_CURVES = 12  # sites that get an FN curve of their own; each takes up to a second

BANDS = Columns(
    band="its name",
    level="of its contour; NaN for a zone",
    traffic_factor="the contour is drawn with so many times the traffic",
    area_m2="inside its contour or zone, inner bands included",
)
ALLOWED_PARTS = Columns(
    name="of the site", use="its use", area_m2="of the part", share="of the site"
)
ADDED_BY_EACH = Columns(
    name="of the site",
    n="a number of deaths",
    added_per_year="crashes that kill more than that, with this site's people less without them",
)
WITH_ALL = Columns(
    n="a number of deaths",
    f_per_year="crashes that kill more than that, among the population and all sites together",
    added_per_year="the part of those that the sites add",
    criterion_per_year="of [people]; NaN without one",
)


@dataclass(frozen=True, eq=False)
class Sites:
    """What needs a rule, or people on the sites, is empty without them."""

    rule: LandUseRule | None
    sites: gpd.GeoDataFrame  # SCREENED, in the order in which they were given
    bands: gpd.GeoDataFrame  # BANDS, from the innermost
    allowed_parts: gpd.GeoDataFrame  # ALLOWED_PARTS
    added_by_each: pd.DataFrame  # ADDED_BY_EACH
    with_all: pd.DataFrame  # WITH_ALL

    @property
    def meets_criterion(self) -> bool | None:
        """Whether the FN curve with all sites keeps under the study's criterion, if it has one."""
        line = self.with_all["criterion_per_year"]
        return not (self.with_all["f_per_year"] > line).any() if line.notna().any() else None


def foresee(settings: SiteSettings, task: Task) -> None:
    """Raise the notices on the rule's bands, for `resagis check`."""
    Bands.of(rule_in(task.study.models), task)


def assess(settings: SiteSettings, task: Task) -> Sites:
    """Screen every site, and add the people on them to the FN curve."""
    study, risk = task.study, task.shared[IndividualRisk].risk
    given, rule = study.own_inputs[SiteLayer], rule_in(study.models)
    screening = screen(given, task, risk)
    task.advance(0.7)
    table = screening.table
    _note_doubts(screening, task)

    has_part = ~shapely.is_missing(screening.allowed_parts)
    parts = table.assign(
        area_m2=shapely.area(screening.allowed_parts), share=table["share_allowed"]
    )
    bands = screening.bands if rule else Bands([], {})  # the study's contours are drawn already
    outlines = bands.outlines(risk)
    rows = [
        (band.title, band.level or np.nan, 1 + band.traffic, outline.area)
        for band, outline in zip(bands.each, outlines, strict=True)
    ]
    peopled = table[table["people"] > 0]
    return Sites(
        rule=rule,
        sites=study.plane.layer(table, given.shapes),
        bands=study.plane.layer(BANDS.from_rows(rows), outlines),
        allowed_parts=study.plane.layer(
            ALLOWED_PARTS.of(parts[has_part]).reset_index(drop=True),
            screening.allowed_parts[has_part],
        ),
        added_by_each=_added_by_each(peopled, given.shapes, task),
        with_all=_with_all(peopled, given.shapes, task),
    )


def _note_doubts(screening: Screening, task: Task) -> None:
    table, log, study = screening.table, task.log, task.study
    if len(names := table.loc[~table["covered"], "name"]):
        log.caution(
            "sites_not_covered",
            f"The risk of {count(len(names), 'site')} may be far higher than stated, since the "
            f"ground beside a runway is not covered: {listing(names, 4)}.",
        )
    if (
        table["verdict"].notna().any()
        and screening.bands.depend_on_risk
        and not study.settings.uncertainty
    ):
        log.caution(
            "firmness_untested",
            "The study has no [uncertainty], so `firm` only says that a site's own risk agrees "
            "with the contours. Add that section to see whether the verdicts hold in its cases.",
        )
    stands = table["status"].isin(["existing", "replacement"]) & (table["people"] > 0)
    if study.population and len(names := table.loc[stands, "name"]):
        log.caution(
            "site_people_twice",
            f"The people of {listing(names, 4)} are added to the population, though a building "
            "stands there already. If the population has them too, the FN curve with the sites "
            "counts them twice.",
        )


def _added_by_each(peopled: pd.DataFrame, shapes: Shapes, task: Task) -> pd.DataFrame:
    """Give what each site adds alone, for those with the most expected deaths."""
    if len(peopled) > MOST_CURVES:
        task.log.note(
            "site_curves_limited",
            f"Only the {MOST_CURVES} sites with the most expected deaths have an FN curve of their "
            "own. The curve of all sites together has everyone.",
        )
    leading = peopled.nlargest(MOST_CURVES, "expected_deaths")
    rows = []
    for site, name, people in leading[["name", "people"]].itertuples():
        curve = added_curve(shapes[[site]], np.array([people]), task.shared[Hazard])
        rows += [(name, n, added) for n, added in curve.items() if added or not n]
    return ADDED_BY_EACH.from_rows(rows)


def _with_all(peopled: pd.DataFrame, shapes: Shapes, task: Task) -> pd.DataFrame:
    if peopled.empty:
        return WITH_ALL.from_rows([])
    added = added_curve(shapes[peopled.index], peopled["people"].to_numpy(), task.shared[Hazard])
    total, people = added, task.shared.get(People)
    if people and people.fn_curve is not None:
        total = added.add(people.fn_curve.set_index("n")["f_per_year"], fill_value=0)
    curve = pd.DataFrame({"f_per_year": total, "added_per_year": added}).fillna(0.0)
    curve = curve.reset_index(names="n").astype({"n": int})
    criterion = task.study.settings.people.criterion if task.study.settings.people else None
    line = criterion_line(criterion, curve["n"]) if criterion else np.nan
    return WITH_ALL.of(curve.assign(criterion_per_year=line))
