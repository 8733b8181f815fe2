"""Cuts a study into the parts that its steps depend on, so that a later run can tell what changed.

A part is a field of the Study, a table of its file as "[name]", the models of one analysis as
"models of name", or an input that one analysis reads for itself, by its class. A part that no
analysis claims counts for all of them. So a new field may cost time, but cannot go unseen.
"""

from dataclasses import fields

from resagis.analyses.table import ANALYSES, Part
from resagis.inputs.study import Study

Parts = dict[Part, object]

# Only the outputs read these, and outputs are never reused. What `[inputs]` names is in the fields.
FOR_OUTPUTS: set[Part] = {
    *("name", "context", "language", "logged_notices", "ledger", "hashes", "paths"),
    *("[name]", "[caveat]", "[inputs]", "[map]", "[report]"),
}


def parts_of(study: Study) -> Parts:
    """Give every part of a study that may bear on an analysis."""
    parts: Parts = {field.name: getattr(study, field.name) for field in fields(study)}
    del parts["settings"], parts["models"], parts["other_models"], parts["own_inputs"]
    parts |= {f"[{key}]": value for key, value in study.settings}
    for name in ANALYSES:
        parts[f"models of {name}"] = [
            {role: model for (user, role), model in models.items() if user == name}
            for models in (study.models, study.other_models)
        ]
    parts |= {type(one): one for one in study.own_inputs}
    return {part: value for part, value in parts.items() if part not in FOR_OUTPUTS}


def for_rates(parts: Parts, analysis: str) -> Parts:
    """Pick the parts that the rates of an analysis depend on."""
    claimed: set[Part] = {f"models of {analysis}"}
    if analysis == "individual_risk":  # its `terrain` decides how much of the risk is out of scope
        claimed.add("[individual_risk]")
    return _common_and(parts, claimed)


def for_analysis(parts: Parts, analysis: str) -> Parts:
    """Pick the parts that an analysis depends on, also by way of the analyses before it."""
    return _common_and(parts, _claimed_by(analysis))


def _claimed_by(analysis: str) -> set[Part]:
    entry = ANALYSES[analysis]
    own: set[Part] = {f"[{analysis}]", f"models of {analysis}", *entry.reads}
    return own.union(*map(_claimed_by, entry.takes_from))


def _common_and(parts: Parts, claimed: set[Part]) -> Parts:
    of_others = set[Part]().union(*map(_claimed_by, ANALYSES)) - claimed
    return {part: value for part, value in parts.items() if part not in of_others}
