"""The probability laws against SciPy's, as a model file in feet would give them."""

import numpy as np
import pytest
from scipy import special, stats

from resagis.models import laws
from resagis.models.laplace_tail import laplace_tail
from resagis.models.location import Law

FOOT = 0.3048
X = np.array([0.5, 7.0, 28.0])
S = np.full(3, 200.0)
DISTANCES = [
    ({"law": "weibull", "scale": 50, "shape": 0.7}, stats.weibull_min(0.7, scale=50 * FOOT)),
    # exp(-0.0004 x^2) = exp(-(x / 50)^2)
    ({"law": "weibull", "a": 0.0004, "n": 2}, stats.weibull_min(2, scale=50 * FOOT)),
    ({"law": "beta", "a": 0.6, "b": 1.5, "length": 100}, stats.beta(0.6, 1.5, scale=100 * FOOT)),
    ({"law": "uniform", "length": 100}, stats.uniform(0, 100 * FOOT)),
]
# The law of |t|, 200 m along.
OFFSETS = [
    *DISTANCES,
    ({"law": "gauss", "sigma0": 30}, stats.halfnorm(scale=30 * FOOT)),
    ({"law": "gauss", "sigma0": 30, "sigma1": 0.05}, stats.halfnorm(scale=30 * FOOT + 10)),
    ({"law": "laplace", "a0": 30, "b": 1.5}, stats.halfgennorm(1 / 1.5, scale=30 * FOOT)),
    (
        {"law": "laplace", "a0": 30, "a1": 0.05, "b": 1.5},
        stats.halfgennorm(1 / 1.5, scale=30 * FOOT + 10),
    ),
]


@pytest.mark.parametrize(("printed", "same"), DISTANCES)
def test_a_law_along(printed, same):
    law = Law(**printed).along(FOOT)
    assert law.beyond(X) == pytest.approx(same.sf(X))
    assert law.density(X) == pytest.approx(same.pdf(X))
    assert law.reach(same.sf(X)) == pytest.approx(X)
    assert law.end == same.support()[1]
    assert law.beyond(np.array([-1, 0, 1e6])).tolist() == [1, 1, 0]


@pytest.mark.parametrize("edge", [0, 22.5])
@pytest.mark.parametrize(("printed", "same"), OFFSETS)
def test_a_law_across_from_the_centreline_or_from_the_edge(printed, same, edge):
    law = Law(**printed).across(FOOT)
    law = laws.PastEdge(law, edge) if edge else law
    t = X + edge
    assert law.beyond(t, S) == pytest.approx(same.sf(X))
    assert law.density(t, S) == pytest.approx(same.pdf(X) / 2)  # half go to each side
    assert law.reach(same.sf(X), S) == pytest.approx(t)
    assert laws.below(law, -t, S) == pytest.approx(-same.cdf(X) / 2)
    assert law.widens == ("sigma1" in printed or "a1" in printed)


def test_no_aircraft_ends_on_the_pavement_or_past_the_end_of_a_bounded_law():
    bounded = laws.Folded(laws.Beta(1, 1, 40))
    law, t = laws.PastEdge(bounded, 20), np.array([10.0, 20.0, 60.0])
    assert law.density(t, S).tolist() == [0, 0, 0]
    assert law.beyond(t, S).tolist() == [1, 1, 0]
    assert sorted(law.kinks) == [20, 60]
    assert bounded.kinks == (0, 40)
    assert laws.Folded(laws.Weibull(10, 1)).kinks == laws.Laplace(10, 0, 1).kinks == (0,)
    assert laws.PastEdge(laws.Gauss(5, 0), 20).kinks == (20,)


@pytest.mark.parametrize("printed", [printed for printed, _ in OFFSETS])
def test_a_stretch_widens_a_law_across_in_proportion(printed):
    plain, wide = Law(**printed).across(FOOT), Law(**printed).across(FOOT, 3)
    assert wide.beyond(3 * X, S) == pytest.approx(plain.beyond(X, S))


@pytest.mark.parametrize("b", [0.05, 0.5, 1, 1.43, 5, 20])
def test_the_table_of_the_laplace_tail_agrees_with_scipy(b):
    chances = np.geomspace(1e-25, 0.9, 2000)
    u = np.r_[special.gammainccinv(b, chances), special.gammaincinv(b, chances)] ** b
    assert laplace_tail(b, u) == pytest.approx(special.gammaincc(b, u ** (1 / b)), rel=1e-8, abs=0)
    assert (laplace_tail(b, 0.0), laplace_tail(b, np.inf)) == (1, 0)
