"""Ring vaccination against ring culling, on the same luck.

Like every example, it takes the scenario that `naadsm init study` writes:
    python examples/vaccinate_or_cull.py study/scenario.toml
"""

import sys

import naadsm

vaccinate = naadsm.load(sys.argv[1])
neither = vaccinate.replace({"vaccination": None})
cull = neither.replace({"destruction.rings": [{"radius_km": 1}], "destruction.capacity_per_day": [[0, 1], [14, 10]]})

comparison = naadsm.compare({"neither": neither, "vaccinate": vaccinate, "cull": cull}, iterations=500, seed=1)
outputs = ["infected_units", "destroyed_units", "total_cost"]
differences = comparison.differences(outputs)
print(differences[["scenario", "output", "difference", "low", "high", "pairing_gain"]].round(1).to_string(index=False))
print(comparison.chance_best(outputs).round(2).to_string(index=False))
