"""The analyses, and what each needs."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from resagis.analyses import (
    energy,
    individual_risk,
    obstacles,
    people,
    safety_areas,
    sites,
    uncertainty,
    zones,
)
from resagis.analyses.checks import Check
from resagis.analyses.task import Task
from resagis.inputs.needs import Needs
from resagis.models.catalogue import KINDS, kinds_of
from resagis.models.events import EVENTS, GROUND_EVENTS, OVERRUNS

Facet = str | type  # of a study, as `facets.py` names them
RUNWAY_USE = "runway use"  # the facet that is `Task.traffic`


@dataclass(frozen=True)
class Analysis:
    """`assess` takes the analysis's own settings and gives its result, which `check` takes.

    The result must be of a class of its own, since results are found by their class.
    `foresee` quickly raises every InputError that `assess` would, for `resagis check`. `provide`
    comes before either. It leaves in `Task.shared` what this analysis and later ones work from.

    An earlier run's result is used again unless something that it depends on has changed. That
    is its own section and models, every facet of the study that no analysis `reads`, those that it
    `reads` itself, and all that those analyses depend on which it `takes_from`. What `provide`
    leaves is made anew in each run, so it alone may hold the study.
    """

    needs: Needs
    assess: Callable[[Any, Task], object]
    check: Callable[[Any, Task], Iterable[Check]] = lambda result, task: ()
    foresee: Callable[[Any, Task], object] = lambda settings, task: None
    provide: Callable[[Any, Task], None] = lambda settings, task: None
    reads: Sequence[Facet] = ()
    rates_read: Sequence[Facet] = ()  # beside its models, and the facets that no analysis reads
    takes_from: Sequence[str] = ()  # earlier analyses, whose results it uses if they ran


# By the name of their [table] in a study file. They run in this order.
ANALYSES = {
    "individual_risk": Analysis(
        Needs(events=EVENTS, columns=["mtow_kg"], takes_helicopters=True),
        individual_risk.assess,
        individual_risk.check,
        individual_risk.foresee,
        individual_risk.provide,
        # The grid reaches as far as people live.
        reads=["routes", "helicopters", "grid", "population", "houses"],
        rates_read=["[individual_risk]"],  # `terrain` decides how much of the risk is out of scope
    ),
    "safety_areas": Analysis(
        Needs(
            events=GROUND_EVENTS,
            optional_inputs=["obstacles"],
            uses_beds=True,
            second_opinions=["easa-2014", "acrp-50"],
        ),
        safety_areas.assess,
        safety_areas.check,
        reads=["areas", "obstacles"],
    ),
    "zones": Analysis(Needs(), zones.assess, reads=["areas", RUNWAY_USE]),
    "obstacles": Analysis(
        Needs(events=GROUND_EVENTS, columns=["wingspan_m"], inputs=["obstacles"], uses_beds=True),
        obstacles.assess,
        obstacles.check,
        reads=["areas", "obstacles"],
        takes_from=["individual_risk"],
    ),
    "energy": Analysis(
        Needs(
            events=OVERRUNS,
            columns=["mtow_kg"],
            optional_inputs=["obstacles", "terrain"],
            read=energy.read,
            uses_beds=True,
        ),
        energy.assess,
        energy.check,
        energy.foresee,
        reads=["areas", "obstacles", energy.GroundCover],
    ),
    "uncertainty": Analysis(
        Needs(builds_on="individual_risk"),
        uncertainty.assess,
        foresee=uncertainty.foresee,
        provide=uncertainty.provide,
        reads=["compared_locations"],
        takes_from=["individual_risk"],
    ),
    "people": Analysis(
        Needs(inputs=["population", "houses"], builds_on="individual_risk"),
        people.assess,
        people.check,
        reads=["boundary"],
        takes_from=["individual_risk", "uncertainty"],
    ),
    "sites": Analysis(
        Needs(
            inputs=["sites"],
            read=sites.read,
            own_models={"rule": sites.LandUseRule},
            builds_on="individual_risk",
        ),
        sites.assess,
        sites.check,
        sites.foresee,
        reads=[sites.SiteLayer, RUNWAY_USE],
        takes_from=["individual_risk", "uncertainty", "people"],
    ),
}

NEEDS = {name: analysis.needs for name, analysis in ANALYSES.items()}
# The kinds of model that all analyses share, and then those that one has for itself.
MODEL_KINDS = KINDS | kinds_of(
    *(schema for needs in NEEDS.values() for schema in needs.own_models.values())
)
