"""A run that reuses an earlier one gives what a fresh run gives, by as few steps as it can."""

import pickle
import sys
from dataclasses import fields

import numpy as np
import pytest
import shapely

import resagis
from resagis.analyses.findings import assess
from resagis.analyses.run import Run
from resagis.analyses.table import ANALYSES, RUNWAY_USE
from resagis.analyses.task import Task
from resagis.by_type import ByType
from resagis.inputs.settings import Settings
from resagis.inputs.study import Study
from tests.studies import helicopters, helipad_study
from tests.what_if.drafts import assert_alike, departure, every_analysis, two_routes

RATES = {f"rates of {name}" for name, one in ANALYSES.items() if one.needs.events}
OF_RISK = {"individual_risk", "uncertainty", "obstacles", "people", "sites"}
OF_AREAS = {"safety_areas", "zones", "obstacles", "energy"}
ALL = RATES | set(ANALYSES)

# Each edit, with the steps that it has a bearing on.
EDITS = {
    "a route": (lambda d: d.move("routes", 0, departure(600, 1800, 1500)), OF_RISK),
    "a count": (lambda d: d.put("traffic", 0, "movements", 5000), ALL),
    "a type": (lambda d: d.put("traffic", 1, "aircraft", "B744"), ALL),
    "a site": (lambda d: d.move("sites", 0, shapely.Point(700, 600)), {"sites"}),
    "a level": (
        lambda d: d.set("individual_risk.levels", [1e-5, 3e-6]),
        OF_RISK | {"rates of individual_risk"},
    ),
    "an area": (lambda d: d.set("safety_areas.area.0.length", 90), OF_AREAS),
    "the ground": (lambda d: d.put("terrain", 0, "ground", "grass"), {"energy"}),
    "a case": (
        lambda d: d.set("uncertainty.models", ["byrne-1997"]),
        {"uncertainty", "people", "sites"},
    ),
    "no cases": (lambda d: d.set("uncertainty", None), {"people", "sites"}),
    "the caveat": (lambda d: d.set("caveat", "A draft."), set()),
}


@pytest.fixture(scope="module")
def earlier():
    return resagis.run(every_analysis().study())


@pytest.fixture(scope="module")
def plain():
    return resagis.run(two_routes().study())


def steps_taken(results, earlier):
    before = earlier._memory.steps
    return {
        name
        for name, step in results._memory.steps.items()
        if name not in before or step.outcome is not before[name].outcome
    }


@pytest.mark.parametrize(("edit", "steps"), EDITS.values(), ids=EDITS)
def test_an_edit_gives_a_fresh_runs_results_by_the_steps_that_it_bears_on(earlier, edit, steps):
    edit(draft := every_analysis())
    study = draft.study()
    results = resagis.run(study, reuse=earlier)
    assert steps_taken(results, earlier) == steps
    assert_alike(results, resagis.run(study))


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("individual_risk.cell", 40),
        ("individual_risk.bounds", None),
        ("individual_risk.location", "byrne-1997"),
        ("individual_risk.veer_offs", "acrp-50"),
        ("individual_risk.turn_radius", 300),
        ("crs", "EPSG:25831"),
    ],
)
def test_other_cells_bounds_models_or_coordinates_give_a_fresh_runs_results(plain, key, value):
    draft = two_routes()
    draft.set(key, value)
    assert_alike(resagis.run(draft.study(), reuse=plain), resagis.run(draft.study()))


def test_the_cautions_of_a_case_do_not_depend_on_another_analysis():
    draft = every_analysis()
    for name in ("safety_areas", "zones", "energy", "people", "sites"):
        draft.set(name, None)
    draft.set("individual_risk.frequency", "acrp-50")
    draft.set("uncertainty.models", ["acrp-50"])
    earlier = resagis.run(draft.study())
    draft.set("obstacles", None)
    assert_alike(resagis.run(draft.study(), reuse=earlier), resagis.run(draft.study()))


def test_the_steps_of_a_section_that_is_removed_are_freed(earlier):
    memory = resagis.run(two_routes().study(), reuse=earlier)._memory
    assert set(memory.steps) == {"rates of individual_risk", "individual_risk"}
    assert set(earlier._memory.steps) == ALL


def test_results_of_an_unlike_study_serve_too_and_so_do_helicopters(plain):
    few = resagis.run(helipad_study(), reuse=plain)
    study = helipad_study(helicopters=helicopters({"movements": 3000}, {"operation": "takeoff"}))
    assert_alike(resagis.run(study, reuse=few), resagis.run(study))


def test_earlier_results_are_not_altered_and_may_be_reused_again(plain):
    before = pickle.dumps((plain._findings.results, plain._memory.renderings))
    draft = two_routes()
    for movements in (0, 90_000):
        draft.put("traffic", 0, "movements", movements)
        results = resagis.run(draft.study(), reuse=plain)
    assert pickle.dumps((plain._findings.results, plain._memory.renderings)) == before
    assert_alike(results, resagis.run(draft.study()))


def test_what_a_caller_does_to_its_results_reaches_no_other_run(plain):
    spoiled = resagis.run(two_routes().study(), reuse=plain)
    assert steps_taken(spoiled, plain) == set()
    spoiled.rasters["individual_risk"].values[:] = 1
    spoiled.layers["contours"].loc[:, "area_m2"] = 0.0
    assert spoiled.rasters["individual_risk"].values.min() == 1
    assert_alike(
        resagis.run(two_routes().study(), reuse=spoiled), resagis.run(two_routes().study())
    )


def test_results_can_still_be_sent_to_another_process(plain):
    sent = pickle.loads(pickle.dumps(plain))
    assert_alike(resagis.run(two_routes().study(), reuse=sent), plain)


def test_reuse_takes_only_results():
    with pytest.raises(TypeError, match="Results of an earlier run, not 'results'"):
        resagis.run(two_routes().study(), reuse="results")


def test_progress_names_the_stages_and_rises_to_one():
    heard = []
    resagis.run(every_analysis().study(), progress=lambda *call: heard.append(call))
    stages, shares = zip(*heard, strict=True)
    names = ["rates", *(name.replace("_", " ") for name in ANALYSES), "done"]
    assert list(dict.fromkeys(stages)) == names
    assert (shares[0], shares[-1]) == (0, 1)
    assert (np.diff(shares) >= 0).all()


def test_a_run_that_is_stopped_at_any_point_leaves_a_sound_memory(plain):
    draft, memory, calls = two_routes(), plain._memory.copy(), []
    draft.move("routes", 1, departure(500, 1500, -900))
    draft.put("traffic", 3, "movements", 100)
    study = draft.study()

    def stop_later_each_time(stage, done):
        calls[-1] += 1
        if calls[-1] == len(calls):
            raise KeyboardInterrupt

    findings = None
    while findings is None:
        calls.append(0)
        try:
            findings = assess(study, stop_later_each_time, memory)
        except KeyboardInterrupt:
            continue
    assert len(calls) > 3
    assert_alike(resagis.Results(findings), resagis.run(study))


class Watcher:
    """Notes which facets of a study are read, by the step that is being taken."""

    def __init__(self, study):
        self.read = set()
        note = self.read.add

        class WatchedSettings(Settings):
            def __getattribute__(self, name):
                if name in Settings.model_fields:
                    note(f"[{name}]")
                return super().__getattribute__(name)

        class WatchedModels(dict):
            def __getitem__(self, key):
                note(f"models of {key[0]}")
                return super().__getitem__(key)

            def get(self, key, default=None):
                note(f"models of {key[0]}")
                return super().get(key, default)

        class WatchedInputs(ByType):
            def __getitem__(self, kind):
                note(kind)
                return super().__getitem__(kind)

        class WatchedStudy(Study):
            def __getattribute__(self, name):
                # A copy by `replace` makes no use of what it reads, and is watched in turn.
                if name in names and sys._getframe(1).f_globals["__name__"] != "dataclasses":
                    note(name)
                return super().__getattribute__(name)

        values = {field.name: getattr(study, field.name) for field in fields(study)}
        holders = {
            "settings": WatchedSettings.model_construct(**dict(study.settings)),
            "models": WatchedModels(study.models),
            "other_models": WatchedModels(study.other_models),
            "own_inputs": WatchedInputs(*study.own_inputs),
        }
        names = values.keys() - holders.keys()
        self.study = WatchedStudy(**values | holders)


def test_no_step_reads_a_facet_of_the_study_that_it_does_not_declare(monkeypatch):
    """If this fails, add the facet to `reads` or `takes_from` in analyses/table.py."""
    draft = every_analysis()
    draft.inputs["population"] = draft.inputs["houses"].rename(columns={"houses": "population"})
    draft.inputs["sites"]["people"] = [0, 5]
    draft.set("individual_risk.bounds", None)
    draft.set("uncertainty.models", ["byrne-1997"])
    draft.set("sites.rule", "uk-psz-2021")
    watcher, take, undeclared = Watcher(draft.study()), Run._step, {}
    traffic, begun = Task.traffic.fget, set()
    monkeypatch.setattr(
        Task,
        "traffic",
        property(lambda task: watcher.read.add(RUNWAY_USE) or traffic(task)),
    )

    def watched(run, name, facets, work):
        outcome = take(run, name, facets, work)
        assert watcher.read
        undeclared[name] = watcher.read - set(facets)
        return outcome

    # A step is announced before `provide`, so what that reads counts for the step too.
    def announce(run, stage, done):
        if stage == "rates" or stage not in begun:
            watcher.read.clear()
        begun.add(stage)

    monkeypatch.setattr(Run, "_advance", announce)
    monkeypatch.setattr(Run, "_step", watched)
    assess(watcher.study)
    assert undeclared == {name: set() for name in ALL}
