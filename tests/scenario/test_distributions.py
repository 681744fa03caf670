import numpy as np
import pytest
from scipy import stats

from naadsm import InputError
from naadsm.scenario import Disease, Fixed, Gamma, Histogram, Lognormal, Piecewise
from naadsm.scenario.distributions import DISTRIBUTIONS, simplified
from naadsm.scenario.equivalents import fixed_draw
from tests.support.distributions import MOMENTS
from tests.support.scenarios import CONTACT, minimal


def read(value):
    return Disease(latent_days=value).latent_days


def test_there_are_23_kinds():
    assert len(DISTRIBUTIONS) == 23
    assert MOMENTS.keys() == DISTRIBUTIONS.keys()


@pytest.mark.parametrize("kind", MOMENTS)
def test_the_scipy_equivalent_has_the_right_moments(kind):
    keys, mean, variance = MOMENTS[kind]
    equivalent = read({"kind": kind, **keys}).to_scipy()
    assert (equivalent.mean(), equivalent.var()) == pytest.approx((mean, variance), rel=1e-6)


@pytest.mark.parametrize("kind", [kind for kind in MOMENTS if kind not in ("fixed", "piecewise")])
def test_a_scipy_distribution_is_accepted(kind):
    ours = read({"kind": kind, **MOMENTS[kind][0]})
    back = read(ours.to_scipy())
    for probability in (0.05, 0.45, 0.95):
        assert back.quantile(probability) == pytest.approx(ours.quantile(probability))


def test_scipy_arguments_count_however_they_are_passed():
    assert read(stats.gamma(2, 0, 3)) == read(stats.gamma(a=np.int64(2), scale=3)) == Gamma(shape=2, scale=3)
    assert read(stats.rv_histogram(([1, 1], [0, 2, 4]))(loc=1, scale=2)) == Histogram(
        edges=[1, 5, 9], weights=[0.5] * 2
    )


@pytest.mark.parametrize(
    ("value", "message"),
    [
        (stats.cauchy(), "SciPy's cauchy is not supported. Use one of uniform, "),
        (stats.gamma, "needs its parameters"),
        (stats.expon(3), "only with loc=0, not loc=3. Did you mean scale=3?"),
        (stats.norm([1, 2]), "needs single numbers"),
        (stats.gamma(-1), "latent_days.shape: must be a number from 1e-12"),
        ({"kind": "gama"}, 'latent_days.kind: "gama" is not a valid choice. Did you mean "gamma"?'),
        ({"mean": 3}, "a distribution needs a kind"),
        ({"kind": "gamma", "shape": 1}, "latent_days: scale is missing"),
        ({"kind": "triangular", "min": 1, "mode": 5, "max": 3}, "needs min <= mode <= max, but they are 1, 5, 3."),
        ({"kind": "lognormal", "mean": 1, "log_standard_deviation": 1}, "give either mean and standard_deviation"),
        ({"kind": "piecewise", "points": [[0, 1], [1, 0]]}, "must be 0 at the first and last points"),
        ({"kind": "histogram", "edges": [0, 1], "weights": [1, 1]}, "one more edge than weights"),
        ({"kind": "histogram", "edges": [0, 1], "weights": [0]}, "some weight must be above 0"),
        ({"kind": "histogram", "edges": [1, 1], "weights": [1]}, "edges must rise"),
        ({"kind": "hypergeometric", "total": 3, "marked": 4, "drawn": 1}, "cannot exceed total (3)"),
        (-1, "must be a number from 0"),
        (True, "must be a distribution"),
    ],
    ids=lambda value: value[:25] if isinstance(value, str) else "",
)
def test_bad_distributions_are_refused(value, message):
    with pytest.raises(InputError) as caught:
        read(value)
    assert message in str(caught.value)


def test_a_distance_may_be_unbounded_below_but_not_start_below_zero():
    minimal(spread={"direct": CONTACT | {"distance_km": stats.norm(1, 5)}})
    with pytest.raises(InputError, match="a distance cannot be negative, but this one starts at -1"):
        minimal(spread={"direct": CONTACT | {"distance_km": stats.uniform(-1, 5)}})


def test_both_forms_of_a_lognormal_agree():
    by_logarithm = Lognormal(log_mean=3.617598, log_standard_deviation=0.028387).to_scipy()
    assert (by_logarithm.mean(), by_logarithm.std()) == pytest.approx((37.263, 1.058), abs=1e-3)


@pytest.mark.parametrize(
    ("keys", "value"),
    [
        ({"kind": "uniform", "min": 2, "max": 2}, 2),
        ({"kind": "triangular", "min": 0, "mode": 0, "max": 0}, 0),
        ({"kind": "beta_pert", "min": 3, "mode": 3, "max": 3}, 3),
        ({"kind": "beta", "alpha": 1, "beta": 2, "min": 4, "max": 4}, 4),
        ({"kind": "gaussian", "mean": 5, "standard_deviation": 0}, 5),
        ({"kind": "lognormal", "mean": 6, "standard_deviation": 0}, 6),
        ({"kind": "lognormal", "log_mean": 0, "log_standard_deviation": 0}, 1),
        ({"kind": "poisson", "mean": 0}, 0),
        ({"kind": "exponential", "mean": 0}, 0),
        ({"kind": "bernoulli", "probability": 1}, 1),
        ({"kind": "binomial", "trials": 7, "probability": 1}, 7),
        ({"kind": "binomial", "trials": 7, "probability": 0}, 0),
        ({"kind": "negative_binomial", "successes": 7, "probability": 1}, 0),
        ({"kind": "hypergeometric", "total": 5, "marked": 2, "drawn": 5}, 2),
    ],
)
def test_degenerate_distributions_are_constants(keys, value):
    assert simplified(read(keys)) == Fixed(value=value)
    assert read(keys).quantile(0.3) == read(keys).to_scipy().mean() == value


def test_piecewise_quantiles_are_those_of_the_same_triangle():
    piecewise, triangle = Piecewise(points=[[-1, 0], [0, 0], [0.1, 7], [0.5, 0]]), stats.triang(0.2, 0, 0.5)
    for probability in np.linspace(0, 1, 21):
        assert piecewise.quantile(probability) == pytest.approx(triangle.ppf(probability), abs=1e-7)


def test_a_fixed_random_value_is_limited_only_on_an_unbounded_side():
    assert fixed_draw(read(stats.norm()), 0) == pytest.approx(stats.norm.ppf(0.01))
    assert fixed_draw(read(stats.expon()), 0) == 0
    assert fixed_draw(read(stats.expon()), 0.9999) == pytest.approx(stats.expon.ppf(0.99))
    assert fixed_draw(read(stats.uniform()), 0.9999) == 0.9999
    assert fixed_draw(read(stats.randint(2, 5)), 0) == 2
    assert fixed_draw(Histogram(edges=[0, 5], weights=[1]), 0.5) == 3
