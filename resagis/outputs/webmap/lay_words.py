"""Notices in words for a reader who is no analyst. The message file has the sentences."""

from collections.abc import Sequence

from resagis.language import Language
from resagis.notices import Notice, Severity

MOST_CAUTIONS = 3

# The codes that each sentence stands for, from what bears most on someone who looks up a home.
# Any other caution is for the analyst, and is only in the list that is folded away.
CAUTIONS = {
    "not_covered": ("ground_not_covered", "occupants_not_covered", "sites_not_covered"),
    "sectors": ("only_in_sectors",),
    "not_compared": ("not_compared", "places_not_compared", "occupants_not_compared"),
    "no_contour": ("no_contour",),
    "no_zones": ("rule_without_zones",),
    "left_out": ("event_left_out",),
    "scope": ("near_scope", "target_scope", "model_rule"),
    "runways": ("unsurveyed_runways", "runway_mended", "runway_left_out", "closed_airport"),
    "traffic": ("traffic_span", "seasons_missing", "runway_by_wind", "routes_not_flown"),
    "near_line": ("borderline_houses",),
    "more_traffic": ("traffic_margin",),
    "people_missing": ("occupants_missing", "occupant_data_gap"),
    "people_rough": ("coarse_occupant_data",),
    "standard_area": ("default_safety_area",),
    "context_cut": ("context_cut",),
    "assumed": (
        *("unknown_factor", "assumed_factor", "size_unknown", "approach_mix", "site_default"),
        *("estimated_aircraft", "estimated_distances", "estimated_obstacle_categories"),
    ),
    "second_hand": ("second_hand_model", "standard_sizes"),
}
_CRITICAL = {
    "placeholder_traffic": "placeholder",
    "outside_scope": "scope",
    "compared_contour_cut": "compared",
    "compared_file_changed": "compared",
    "releases_differ": "compared",
}


def lay_cautions(notices: Sequence[Notice], say: Language) -> list[str]:
    """Word the few cautions that matter most to a resident."""
    codes = {notice.code for notice in notices if notice.level is Severity.CAUTION}
    topics = [topic for topic, own in CAUTIONS.items() if codes.intersection(own)]
    return [say(f"cautions.{topic}") for topic in topics[:MOST_CAUTIONS]]


def lay_critical(notice: Notice, say: Language) -> str:
    """Give the sentence that leads a critical notice. The author's own words need none."""
    if notice.code == "study_caveat":
        return ""
    usual = "check" if notice.code.startswith("check_") else "input"
    return say(f"critical.{_CRITICAL.get(notice.code, usual)}")


def with_status(name: str, status: str, say: Language) -> str:
    """Name a model or a rule with how well its source is known."""
    return f"{name} ({say('statuses.' + status.replace('-', '_'))})"
