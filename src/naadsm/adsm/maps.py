"""Weekly maps of units and zones, named and laid out as ADSM's shapefiles but written as GeoJSON."""

from __future__ import annotations

import json
import warnings
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from naadsm._files import replacing
from naadsm.adsm.logs import of_kinds
from naadsm.errors import InputWarning, MissingExtraError, import_extra
from naadsm.population.population import id_text
from naadsm.results.geojson import zone_outline
from naadsm.results.variables import ADSM_PARTS
from naadsm.scenario import Scenario
from naadsm.scenario.resolving import resolve
from naadsm.simulation.records import STATES, Columns

MAP_FOLDER = "Map"

_WEEK = 7
_ENDINGS = [f'"{ADSM_PARTS[state]}"}}}}' for state in STATES]


class Maps:
    """Writes the maps of a scenario's iterations into a folder."""

    def __init__(self, scenario: Scenario, *, folder: Path) -> None:
        self._population, self._folder = scenario.population, folder
        self._zones = resolve(scenario).zones
        try:
            if self._zones:
                import_extra("shapely", extra="report", purpose="Drawing zones")
        except MissingExtraError as error:
            warnings.warn(f"The weekly maps will show units but no zones. {error}", InputWarning, stacklevel=2)
            self._zones = ()

    def write(self, events: Columns, *, iteration: int, last_day: int) -> None:
        """The maps of days 1, 8, 15 and so on, and of the last day."""
        changes, foci = of_kinds(events, ["state"]), of_kinds(events, ["zone_focus"])
        for day in sorted({*range(1, last_day, _WEEK), last_day}):
            so_far = changes[events["day"][changes] <= day]
            states = dict(zip(events["unit"][so_far].tolist(), events["detail"][so_far].tolist(), strict=True))
            points = (start + _ENDINGS[states.get(unit, 0)] for unit, start in enumerate(self._points_up_to_status))
            self._write(f"weekly_gis_{iteration}_day{day:04}", points)
            if self._zones:
                drawn = events["unit"][foci[events["day"][foci] < day]]
                self._write(f"weekly_gis_{iteration}_zones_day{day:04}", self._zone_features(drawn))

    @cached_property
    def _points_up_to_status(self) -> list[str]:
        """Each unit's feature, as far as it is the same on every map."""
        population = self._population
        types = [json.dumps(name) for name in population.production_types]
        columns = (id_text(population), population.type_codes, population.sizes, population.lon, population.lat)
        return [
            f'{{"type":"Feature","geometry":{{"type":"Point","coordinates":[{lon},{lat}]}},'
            f'"properties":{{"seq":{unit},"id":{json.dumps(label)},"prodtype":{types[code]},"size":{size},"status":'
            for unit, (label, code, size, lon, lat) in enumerate(zip(*(c.tolist() for c in columns), strict=True))
        ]

    def _zone_features(self, foci: NDArray[np.int32]) -> Iterable[str]:
        # Largest first, so that the smaller zones are drawn on top.
        for zone in reversed(self._zones) if len(foci) else ():
            outline = zone_outline(self._population, foci=foci, radius_km=zone.radius_km)
            yield json.dumps({"type": "Feature", "geometry": outline, "properties": {"name": zone.name}})

    def _write(self, stem: str, features: Iterable[str]) -> None:
        with replacing(self._folder / f"{stem}.geojson") as temporary, temporary.open("w", encoding="utf-8") as file:
            file.write('{"type":"FeatureCollection","features":[')
            file.writelines(f"{',' if index else ''}\n{feature}" for index, feature in enumerate(features))
            file.write("\n]}\n")
