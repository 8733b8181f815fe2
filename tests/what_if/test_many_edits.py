"""A long, seeded walk of random edits, in which each run reuses the one before it."""

import gc
import pickle
import weakref

import numpy as np

import resagis
from tests.what_if.drafts import BOUNDS, TYPES, assert_alike, departure, two_routes

EDITS, BETWEEN_CHECKS = 200, 25


def edit_at_random(draft, random):
    row, kind = random.integers(4), random.choice(6, p=[0.35, 0.35, 0.1, 0.05, 0.05, 0.1])
    if kind == 0:
        turn_at = random.choice([900, random.uniform(300, 1500)])
        draft.move("routes", row % 2, departure(turn_at, *random.uniform([1600, -2000], 3000)))
    elif kind == 1:
        # From none to so many that what is left of them afterwards would show.
        draft.put("traffic", row, "movements", random.choice([0, 10, 20_000, 150_000]) + (row == 3))
    elif kind == 2:
        draft.put("traffic", row, "aircraft", random.choice(TYPES))
    elif kind == 3:
        draft.inputs["traffic"]["movements"] //= random.integers(1, 3)
        draft.put("traffic", 3, "movements", 20_000)
    elif kind == 4:
        draft.set("individual_risk.levels", [1e-5, random.choice([1e-6, 1e-7])])
    else:
        draft.set("individual_risk.bounds", (BOUNDS + random.uniform(-700, 700, 4)).tolist())


def test_200_edits_leave_no_error_and_no_memory_behind():
    random, draft = np.random.default_rng(18), two_routes()
    draft.set("individual_risk.frequency", "given")
    draft.inputs["traffic"] = draft.inputs["traffic"].assign(
        p_takeoff_overshoot=1e-7, p_landing_undershoot=1e-7
    )
    results, replaced = resagis.run(draft.study()), []
    for number in range(1, EDITS + 1):
        edit_at_random(draft, random)
        replaced += map(weakref.ref, [results._findings.study, *results._memory.renderings])
        results = resagis.run(study := draft.study(), reuse=results)
        if number % BETWEEN_CHECKS == 0:
            fresh = resagis.run(study)
            assert_alike(results, fresh)
            # Squares of a route as it was may stay for as long as their neighbours are in use.
            assert len(pickle.dumps(results)) < 2 * len(pickle.dumps(fresh))
    gc.collect()
    assert {one() for one in replaced} <= {None, *results._memory.renderings}
