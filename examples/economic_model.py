"""Feeds an economic model: the cost of control, lost milk, and exports lost until a ban is lifted."""

import sys

import naadsm

EXPORTS_PER_DAY = 400_000
MILK_PER_COW = 2_500  # until a herd is restocked


def export_ban_days(iteration: naadsm.Iteration) -> float:
    """From the first detection until 90 days after the last, or 180 if vaccine was used."""
    if iteration["detected_units"] == 0:
        return 0
    waiting = 180 if iteration["vaccinated_units"] else 90
    return iteration["last_detection_day"] - iteration["first_detection_day"] + waiting


results = naadsm.run(naadsm.load(sys.argv[1]), iterations=300, seed=1, outputs={"ban_days": export_ban_days})
outbreaks = results.iterations.set_index("iteration")
dairies = results.totals("production_type").query("production_type == 'dairy'").set_index("iteration")

losses = outbreaks[["total_cost"]].rename(columns={"total_cost": "control"})
losses["milk"] = dairies["destroyed_animals"] * MILK_PER_COW
losses["exports"] = outbreaks["ban_days"] * EXPORTS_PER_DAY
losses["total"] = losses.sum(axis=1)
print("Millions:")
print((losses.quantile([0.05, 0.5, 0.95]) / 1e6).round(1).to_string())
