"""One outbreak packed for templates/replay.js: little-endian arrays in base64, of bounded size."""

from __future__ import annotations

import base64
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from naadsm.report.maps import scale_km, zone_colour
from naadsm.report.outbreak import Outbreak
from naadsm.simulation.records import EVENTS, NEVER, STATES

# Together these keep the data under about 5 MB. Beyond them, an even sample of the units is drawn.
MOST_MARKS = 400_000
MOST_BYSTANDERS = 150_000
_MOST_LINKS = 100_000
_MOST_FOCI = 50_000

_GRID = 65_535
_DETECTED = len(STATES)  # the mark after those of the states
_COUNTS = {
    "Infected now": ("latent_units", "subclinical_units", "clinical_units"),
    "Infected so far": ("cumulative_infected_units",),
    "Detected so far": ("cumulative_detected_units",),
    "Destroyed so far": ("cumulative_destroyed_units",),
    "Vaccinated so far": ("cumulative_vaccinated_units",),
}


def _packed(values: NDArray[Any], dtype: str) -> str:
    return base64.b64encode(values.astype(dtype).tobytes()).decode()


def _step(count: int, most: int) -> int:
    return max(math.ceil(count / most), 1)


def replay_data(outbreak: Outbreak) -> dict[str, Any]:
    view, days = outbreak.view(), outbreak.iteration["days"]
    in_view = view.holds(outbreak.plane)

    def places(units: NDArray[Any]) -> str:
        x, y = outbreak.plane.x_km[units] - view.west, view.south + view.side - outbreak.plane.y_km[units]
        return _packed(np.round(np.stack([x, y], axis=-1) / view.side * _GRID), "<u2")

    def ends(event_days: NDArray[Any]) -> str:
        """For each day from 0, how many of these sorted events have happened by its end."""
        return _packed(np.searchsorted(event_days, np.arange(days + 1), side="right"), "<u4")

    marks = outbreak.events("state", "detection")
    affected = np.unique(marks["unit"][in_view[marks["unit"]]])
    bystanders = np.setdiff1d(np.flatnonzero(in_view), affected, assume_unique=True)
    steps = [_step(len(marks["unit"]), MOST_MARKS), _step(len(bystanders), MOST_BYSTANDERS)]
    affected, bystanders = affected[:: steps[0]], bystanders[:: max(steps)]
    shown = np.isin(marks["unit"], affected)
    codes = np.where(marks["kind"] == list(EVENTS).index("state"), marks["detail"], _DETECTED)

    infections = outbreak.events("infection")
    links = np.flatnonzero((infections["other"] != NEVER) & np.isin(infections["unit"], affected))
    requests = outbreak.events("zone_focus")
    foci = np.sort(np.unique(requests["unit"], return_index=True)[1])
    steps += [_step(len(links), _MOST_LINKS), _step(len(foci), _MOST_FOCI)]
    links, foci = links[:: steps[2]], foci[:: steps[3]]

    daily = outbreak.iteration.daily(cumulative=True)
    zones = [
        {
            "name": zone.name,
            "radius": zone.radius_km / view.side,
            "colour": zone_colour(rank, zone_count=len(outbreak.zones)),
        }
        for rank, zone in enumerate(outbreak.zones)
    ]
    return {
        "iteration": outbreak.iteration.number,
        "days": days,
        "peakDay": int(daily[list(_COUNTS["Infected now"])].sum(axis=1).argmax()) + 1,
        "sampled": max(steps) > 1,
        "scale": {"km": scale_km(view), "length": scale_km(view) / view.side},
        "zones": zones,
        "bystanders": places(bystanders),
        "units": places(affected),
        "marks": _packed(np.searchsorted(affected, marks["unit"][shown]) << 3 | codes[shown], "<u4"),
        "markEnds": ends(marks["day"][shown]),
        "links": places(np.column_stack([infections["other"][links], infections["unit"][links]])),
        "linkEnds": ends(infections["day"][links]),
        "foci": places(requests["unit"][foci]),
        "focusEnds": ends(requests["day"][foci] + 1),
        "counts": [
            {"label": label, "values": _packed(daily[list(names)].sum(axis=1).to_numpy(), "<u4")}
            for label, names in _COUNTS.items()
        ],
    }
