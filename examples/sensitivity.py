"""Which parameters matter: a Latin hypercube, and each parameter's rank correlation with the outbreak's size."""

import sys

import pandas as pd
from scipy.stats import qmc

import naadsm

RANGES = {
    "spread.indirect.infection_probability": (0.02, 0.15),
    "spread.direct.infection_probability": (0.5, 1),
    "tracing.indirect.success_probability": (0.2, 0.9),
    "vaccination.rings.0.radius_km": (1, 6),
}

lowest, highest = zip(*RANGES.values(), strict=True)
design = qmc.scale(qmc.LatinHypercube(len(RANGES), seed=1).random(40), lowest, highest)
table = naadsm.sweep(naadsm.load(sys.argv[1]), table=pd.DataFrame(design, columns=list(RANGES)), iterations=30, seed=1)

# A row per point, in the design's order, which is also what SALib's analysers take.
means = table.groupby("point")[[*RANGES, "infected_units"]].mean()
correlations = means.corr("spearman")["infected_units"].drop("infected_units")
print(correlations.sort_values(key=abs, ascending=False).round(2).to_string())
