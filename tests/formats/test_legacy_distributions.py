"""All 23 distributions, as a database and as XML spell them."""

import math

import pytest

import naadsm
from naadsm.scenario import Fixed
from naadsm.scenario.resolving import resolve
from tests.support.distributions import MOMENTS
from tests.support.legacy import adsm_tables, children, element, naadsm_models, units, write_database, write_xml

SIGMA = math.sqrt(math.log(1 + 4 / 25))
PIECEWISE = "".join(element("value", children(x=x, p=p)) for x, p in [(1, 0), (2, 7), (6, 0)])
HISTOGRAM = "".join(element("value", children(x0=x0, x1=x1, p=3)) for x0, x1 in [(0, 1), (1, 4)])
GRAPHS = {8: [(6, 0), (1, 0), (2, 7)], 9: [(0, 3), (1, 3), (4, 99)]}
# By kind: the XML element and its children, then the equation type and its columns, if they differ.
SPELLINGS = {
    "fixed": ("point", 2.5, "Fixed Value", {"mode": 2.5}),
    "uniform": ("uniform", {"a": 1, "b": 7}, "Uniform", {"min": 1, "max": 7}),
    "triangular": ("triangular", {"a": 1, "c": 2, "b": 6}, "Triangular", {"min": 1, "mode": 2, "max": 6}),
    "gaussian": ("gaussian", {"mean": 5, "stddev": 2}, "Gaussian", {"mean": 5, "std_dev": 2}),
    "inverse_gaussian": ("inverse-gaussian", {"mu": 3, "lambda": 9}, "Inverse Gaussian", {"mean": 3, "shape": 9}),
    "lognormal": (
        *("lognormal", {"zeta": math.log(5) - SIGMA**2 / 2, "sigma": SIGMA}),
        *("Lognormal", {"mean": 5, "std_dev": 2}),
    ),
    "beta": (
        *("beta", {"alpha": 2, "beta": 3, "location": 1, "scale": 11}),
        *("Beta", {"alpha": 2, "alpha2": 3, "min": 1, "max": 11}),
    ),
    "beta_pert": ("beta-pert", {"min": 1, "mode": 2, "max": 9}, "BetaPERT", None),
    "gamma": ("gamma", {"alpha": 2, "beta": 3}, "Gamma", None),
    "weibull": ("weibull", {"alpha": 2, "beta": 3}, "Weibull", None),
    "exponential": ("exponential", {"mean": 4}, "Exponential", None),
    "pearson5": ("pearson5", {"alpha": 4, "beta": 6}, "Pearson 5", None),
    "logistic": ("logistic", {"location": 5, "scale": 2}, "Logistic", None),
    "log_logistic": ("loglogistic", {"location": 1, "scale": 2, "shape": 4}, "LogLogistic", None),
    "pareto": ("pareto", {"theta": 3, "a": 2}, "Pareto", None),
    "piecewise": ("piecewise", PIECEWISE, "Piecewise", {"graph_id": 8}),
    "histogram": ("histogram", HISTOGRAM, "Histogram", {"graph_id": 9}),
    "poisson": ("poisson", {"mean": 3}, "Poisson", None),
    "bernoulli": ("bernoulli", {"p": 0.3}, "Bernoulli", None),
    "binomial": ("binomial", {"n": 10, "p": 0.3}, "Binomial", {"s": 10, "p": 0.3}),
    "negative_binomial": ("negative-binomial", {"s": 2, "p": 0.25}, "Negative Binomial", None),
    "discrete_uniform": ("discrete-uniform", {"min": 2, "max": 6}, "Discrete Uniform", None),
    "hypergeometric": ("hypergeometric", {"n": 5, "d": 4, "m": 10}, "Hypergeometric", None),
}

# Several of these are read with a note that ADSM draws them wrongly.
pytestmark = pytest.mark.filterwarnings("ignore::naadsm.InputWarning")


def moments_from_both(folder, tag, content, equation, columns):
    shape = element(tag, children(**content) if isinstance(content, dict) else content)
    xml = write_xml(folder / "old.xml", naadsm_models(latent=element("probability-density-function", shape, name="L")))
    tables = adsm_tables()
    tables["probabilitydensityfunction"][0] = {"id": 1, "name": "L", "equation_type": equation, **(columns or content)}
    for graph, points in GRAPHS.items():
        tables["relationalfunction"].append({"id": graph, "name": f"Graph {graph}"})
        tables["relationalpoint"] += [
            {"id": graph * 10 + x, "relational_function_id": graph, "x": x, "y": y} for x, y in points
        ]
    for path in (xml, write_database(folder / "old.db", tables)):
        latent = resolve(naadsm.load(path, population=units())).types[0].progression[0]
        yield (latent.value, 0) if isinstance(latent, Fixed) else (latent.to_scipy().mean(), latent.to_scipy().var())


@pytest.mark.parametrize("kind", MOMENTS)
def test_both_formats_give_the_textbook_mean_and_variance(tmp_path, kind):
    assert list(moments_from_both(tmp_path, *SPELLINGS[kind])) == [pytest.approx(MOMENTS[kind][1:], rel=1e-6)] * 2


def test_a_lognormal_is_of_the_logarithm_in_xml_and_of_the_variable_in_a_database(tmp_path):
    spelling = ("lognormal", {"zeta": 3.617598, "sigma": 0.028387}, "Lognormal", {"mean": 37.263, "std_dev": 1.058})
    assert list(moments_from_both(tmp_path, *spelling)) == [pytest.approx((37.263, 1.058**2), rel=1e-4)] * 2
