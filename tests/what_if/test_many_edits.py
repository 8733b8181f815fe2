"""A long, seeded walk of random edits, in which each run reuses the one before it."""

import gc
import pickle
import weakref
from dataclasses import replace

import numpy as np

import resagis
from resagis.geometry.grid import Grid
from resagis.geometry.route import attach
from tests.studies import placed
from tests.what_if.drafts import BOUNDS, assert_alike, two_routes

EDITS, BETWEEN_CHECKS = 200, 25


def edited(study, random):
    """Change the study itself, since reading it 200 times would take as long as running it."""
    row, kind = random.integers(4), random.choice(6, p=[0.35, 0.35, 0.1, 0.05, 0.05, 0.1])
    traffic, settings = study.traffic.copy(), study.settings
    if kind == 0:
        key = list(study.routes)[row % 2]
        turn = random.choice([900, random.uniform(300, 1500)]), 0
        line = placed([(0, 0), turn, random.uniform([1600, -2000], 3000)])
        route = attach(line, study.runways["09"], *key[1:])
        return replace(study, routes=study.routes | {key: route})
    if kind == 1:
        # From none to so many that what is left of them afterwards would show.
        movements = random.choice([0, 10, 20_000, 150_000]) + (row == 3)
        traffic.loc[traffic.index[row], "movements"] = movements
    elif kind == 2:
        traffic.loc[traffic.index[row], "mtow_kg"] = random.choice([20_000, 70_000, 400_000])
    elif kind == 3:
        traffic["movements"] *= random.uniform(0.5, 2)
    elif kind == 4:
        levels = {"levels": [1e-5, float(random.choice([1e-6, 1e-7]))]}
        risk = settings.individual_risk.model_copy(update=levels)
        settings = settings.model_copy(update={"individual_risk": risk})
    else:
        bounds = BOUNDS + random.uniform(200, 900, 4) * [-1, -1, 1, 1]
        return replace(study, grid=Grid.covering(bounds, study.grid.cell))
    return replace(study, traffic=traffic, settings=settings)


def test_200_edits_leave_no_error_and_no_memory_behind(monkeypatch):
    # The check on the cell size would draw most of these contours twice.
    monkeypatch.setattr("resagis.analyses.individual_risk.cell_size._WIDEST_HALO", 0)
    random, draft = np.random.default_rng(1), two_routes()
    draft.set("individual_risk.frequency", "given")
    draft.inputs["traffic"] = draft.inputs["traffic"].assign(
        p_takeoff_overshoot=1e-7, p_landing_undershoot=1e-7
    )
    results, replaced = resagis.run(study := draft.study()), []
    for number in range(1, EDITS + 1):
        replaced += map(weakref.ref, [study, *results._memory.renderings])
        results = resagis.run(study := edited(study, random), reuse=results)
        if number % BETWEEN_CHECKS == 0:
            fresh = resagis.run(study)
            assert_alike(results, fresh)
            # Squares of a route as it was may stay for as long as their neighbours are in use.
            assert len(pickle.dumps(results)) < 2 * len(pickle.dumps(fresh))
    gc.collect()
    assert {one() for one in replaced} <= {None, *results._memory.renderings}
