"""Fits a contact rate to an observed curve of weekly detections."""

import sys

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize_scalar

import naadsm

WEEKS = 5
scenario = naadsm.load(sys.argv[1]).replace({"run.max_days": 7 * WEEKS, "index_cases.0.count": 10})


def weekly_detections(rate: float, *, seed: int) -> NDArray[np.float64]:
    results = naadsm.run(scenario.replace({"spread.indirect.rate_per_day": rate}), iterations=300, seed=seed)
    return results.curve("apparent", interval_days=7)["mean"].reindex(range(WEEKS), fill_value=0).to_numpy()


# In place of field data: a curve made with a known rate and other luck.
TRUE_RATE = 0.4
observed = weekly_detections(TRUE_RATE, seed=2)


def misfit(rate: float) -> float:
    # One seed for every trial keeps the misfit nearly smooth, as an optimiser needs.
    return float(np.sum((np.sqrt(weekly_detections(rate, seed=1)) - np.sqrt(observed)) ** 2))


fit = minimize_scalar(misfit, bounds=(0.05, 1), options={"xatol": 0.01})
print(f"Fitted {fit.x:.2f} contacts a day in {fit.nfev} trials; the true rate is {TRUE_RATE}.")
