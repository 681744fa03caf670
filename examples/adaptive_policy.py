"""A policy that answers what the authorities know: a standstill and more teams while culling lags behind."""

import sys

import naadsm


def surge(simulation: naadsm.Simulation) -> None:
    behind = simulation.known.destruction_queue_units > 3
    simulation.set_movement_multiplier(0.2 if behind else 1)
    simulation.set_destruction_capacity(12 if behind else None)


scenario = naadsm.load(sys.argv[1])
comparison = naadsm.compare({"plan": scenario, "surge": scenario}, policies={"surge": surge}, iterations=200, seed=1)
differences = comparison.differences(["infected_units", "days"])
print(differences[["output", "difference", "low", "high"]].round(1).to_string(index=False))
