"""Lists the facets of a study that each step depends on, so a later run can tell what changed.

A facet is a field of the Study, a table of its file as "[name]", the models of one analysis as
"models of name", or an input that one analysis reads for itself, by its class. A facet that no
analysis claims counts for all of them. So a new field may cost time, but cannot go unseen.
"""

from dataclasses import fields

from resagis.analyses.table import ANALYSES, Facet
from resagis.inputs.study import Study

Facets = dict[Facet, object]

# Only the outputs read these, and outputs are never reused. What `[inputs]` names is in the fields.
FOR_OUTPUTS: set[Facet] = {
    *("name", "context", "language", "logged_notices", "ledger", "hashes", "paths"),
    *("[name]", "[caveat]", "[inputs]", "[map]", "[report]"),
}


def facets_of(study: Study) -> Facets:
    """Give every facet of a study that may bear on an analysis."""
    facets: Facets = {field.name: getattr(study, field.name) for field in fields(study)}
    del facets["settings"], facets["models"], facets["other_models"], facets["own_inputs"]
    facets |= {f"[{key}]": value for key, value in study.settings}
    for name in ANALYSES:
        facets[f"models of {name}"] = [
            {role: model for (user, role), model in models.items() if user == name}
            for models in (study.models, study.other_models)
        ]
    facets |= {type(one): one for one in study.own_inputs}
    return {facet: value for facet, value in facets.items() if facet not in FOR_OUTPUTS}


def for_rates(facets: Facets, analysis: str) -> Facets:
    """Pick the facets that the rates of an analysis depend on."""
    return _unclaimed_and(facets, {f"models of {analysis}", *ANALYSES[analysis].rates_read})


def for_analysis(facets: Facets, analysis: str) -> Facets:
    """Pick the facets that an analysis depends on, also by way of the analyses before it."""
    return _unclaimed_and(facets, _claimed_by(analysis))


def _claimed_by(analysis: str) -> set[Facet]:
    entry = ANALYSES[analysis]
    own: set[Facet] = {f"[{analysis}]", f"models of {analysis}", *entry.reads}
    return own.union(*map(_claimed_by, entry.takes_from))


def _unclaimed_and(facets: Facets, claimed: set[Facet]) -> Facets:
    """Pick the facets that no analysis claims, and these that are claimed."""
    of_others = set[Facet]().union(*map(_claimed_by, ANALYSES)) - claimed
    return {facet: value for facet, value in facets.items() if facet not in of_others}
