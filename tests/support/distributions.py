"""An example of every kind of distribution."""

import math

G = math.gamma
# Each kind with its mean and variance, from the textbook formulas.
MOMENTS = {
    "fixed": ({"value": 2.5}, 2.5, 0),
    "uniform": ({"min": 1, "max": 7}, 4, 3),
    "triangular": ({"min": 1, "mode": 2, "max": 6}, 3, 21 / 18),
    "gaussian": ({"mean": 5, "standard_deviation": 2}, 5, 4),
    "inverse_gaussian": ({"mean": 3, "shape": 9}, 3, 3),
    "lognormal": ({"mean": 5, "standard_deviation": 2}, 5, 4),
    "beta": ({"alpha": 2, "beta": 3, "min": 1, "max": 11}, 5, 4),
    "beta_pert": ({"min": 1, "mode": 2, "max": 9}, 3, 12 / 7),
    "gamma": ({"shape": 2, "scale": 3}, 6, 18),
    "weibull": ({"shape": 2, "scale": 3}, 3 * G(1.5), 9 * (1 - G(1.5) ** 2)),
    "exponential": ({"mean": 4}, 4, 16),
    "pearson5": ({"shape": 4, "scale": 6}, 2, 2),
    "logistic": ({"location": 5, "scale": 2}, 5, 4 * math.pi**2 / 3),
    "log_logistic": (
        {"location": 1, "scale": 2, "shape": 4},
        1 + math.pi / math.sqrt(2),
        2 * math.pi - math.pi**2 / 2,
    ),
    "pareto": ({"shape": 3, "scale": 2}, 3, 3),
    "piecewise": ({"points": [[1, 0], [2, 7], [6, 0]]}, 3, 21 / 18),
    "histogram": ({"edges": [0, 1, 4], "weights": [3, 3]}, 1.5, (1 / 3 + 7) / 2 - 2.25),
    "poisson": ({"mean": 3}, 3, 3),
    "bernoulli": ({"probability": 0.3}, 0.3, 0.21),
    "binomial": ({"trials": 10, "probability": 0.3}, 3, 2.1),
    "negative_binomial": ({"successes": 2, "probability": 0.25}, 6, 24),
    "discrete_uniform": ({"min": 2, "max": 6}, 4, 2),
    "hypergeometric": ({"total": 10, "marked": 4, "drawn": 5}, 2, 2 / 3),
}
