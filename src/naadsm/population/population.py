"""The `Population` class."""

from __future__ import annotations

import dataclasses
import hashlib
import os
from collections.abc import Callable, Hashable, Iterable, Mapping
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from naadsm.errors import InputError
from naadsm.population import arrays
from naadsm.population.columns import FIELDS, Columns, checked_days, checked_states
from naadsm.population.problems import shown
from naadsm.population.states import STATES
from naadsm.population.text_column import TextColumn

if TYPE_CHECKING:
    import pandas as pd

_Built = TypeVar("_Built")


class Population:
    """Units (herds, flocks or premises) as read-only columns. A unit is known by its position in them, from 0.

    Each argument is an array or list with a value per unit, or one value for all. All are checked and copied.

    Args:
        production_types: The name of each unit's type.
        sizes: Numbers of animals.
        lat: Degrees north, in WGS84.
        lon: Degrees east.
        ids: Unique labels, kept as text. By default "1", "2" and so on.
        states: Initial disease states, as names, letters or codes.
        days_in_state: Days already spent in the initial state; 0, -1 or missing if not given.
        days_left_in_state: Days left in it, likewise.
        extra: Further columns, by name.
        type_codes: Each unit's type as a position in `production_types`, which then lists each name once.
    """

    __slots__ = ("__weakref__", "_columns", "_derived", "_digest")

    def __init__(
        self,
        *,
        production_types: ArrayLike,
        sizes: ArrayLike,
        lat: ArrayLike,
        lon: ArrayLike,
        ids: ArrayLike | None = None,
        states: ArrayLike = "susceptible",
        days_in_state: ArrayLike | None = 0,
        days_left_in_state: ArrayLike | None = 0,
        extra: Mapping[str, ArrayLike] | None = None,
        type_codes: ArrayLike | None = None,
    ) -> None:
        self._adopt(
            arrays.columns_from_arrays(
                production_types=production_types,
                sizes=sizes,
                lat=lat,
                lon=lon,
                ids=ids,
                states=states,
                days_in_state=days_in_state,
                days_left_in_state=days_left_in_state,
                extra=extra,
                type_codes=type_codes,
            )
        )

    def _adopt(self, columns: Columns) -> None:
        self._columns = columns
        self._derived: dict[Hashable, object] = {}
        self._digest: str | None = None

    @staticmethod
    def from_frame(frame: pd.DataFrame, *, crs: object = None) -> Population:
        """Read a DataFrame whose columns are named as in a population file. `crs` is that of columns x and y."""
        from naadsm.formats.populations import read_population

        return read_population(frame, crs=crs)

    @staticmethod
    def synthetic(
        count: int,
        *,
        seed: int = 1,
        shares: Mapping[str, float] | None = None,
        median_sizes: float | Mapping[str, float] | None = None,
        size_spread: float | Mapping[str, float] = 0.9,
        lat: float = 38.0,
        lon: float = -98.0,
        width_km: float | None = None,
        height_km: float | None = None,
        clustered_share: float = 0.6,
        cluster_radius_km: float = 6.0,
    ) -> Population:
        """Make up a clustered population of susceptible units. The same arguments give the same population.

        Args:
            count: The number of units.
            seed: Chooses among the possible populations.
            shares: Each type's weight among the units. By default cattle 0.6, swine 0.15 and sheep 0.25.
            median_sizes: The median of the lognormal sizes, for all types or by type. By default 80 for cattle,
                600 for swine, 40 for sheep and 100 for any other type.
            size_spread: The standard deviation of the logarithm of size, for all types or by type.
            lat: The latitude of the area's centre.
            lon: Its longitude.
            width_km: The area's extent from west to east. By default it is a square with a unit per 4 km2.
            height_km: Its extent from south to north. If only one side is given, the area is a square.
            clustered_share: The share of units in clusters, of about 150 each. The rest are spread evenly.
            cluster_radius_km: The standard deviation of a cluster in each direction.
        """
        from naadsm.population.synthetic import synthetic_population

        return synthetic_population(
            count,
            seed=seed,
            shares=shares,
            median_sizes=median_sizes,
            size_spread=size_spread,
            lat=lat,
            lon=lon,
            width_km=width_km,
            height_km=height_km,
            clustered_share=clustered_share,
            cluster_radius_km=cluster_radius_km,
        )

    @property
    def ids(self) -> NDArray[np.object_]:
        """Each unit's ID, as text."""
        return self._columns.ids.array

    @property
    def production_types(self) -> tuple[str, ...]:
        """The names of the types that have units, in order of first appearance."""
        return self._columns.production_types

    @property
    def type_codes(self) -> NDArray[np.int32]:
        """Each unit's type, as a position in `production_types`."""
        return self._columns.type_codes

    @property
    def sizes(self) -> NDArray[np.int32]:
        """Each unit's number of animals."""
        return self._columns.sizes

    @property
    def lat(self) -> NDArray[np.float64]:
        """Each unit's latitude, in degrees."""
        return self._columns.lat

    @property
    def lon(self) -> NDArray[np.float64]:
        """Each unit's longitude, in degrees."""
        return self._columns.lon

    @property
    def states(self) -> NDArray[np.int8]:
        """Initial states: 0 susceptible, 1 latent, 2 subclinical, 3 clinical, 4 and 5 immune, 6 destroyed.

        4 is natural immunity, and 5 immunity from a vaccine.
        """
        return self._columns.states

    @property
    def days_in_state(self) -> NDArray[np.int32]:
        """The days that each unit has already spent in its initial state; 0 if not given."""
        return self._columns.days_in_state

    @property
    def days_left_in_state(self) -> NDArray[np.int32]:
        """The days that each unit has left in its initial state; 0 if not given."""
        return self._columns.days_left_in_state

    @property
    def extra(self) -> Mapping[str, NDArray[Any]]:
        """Further columns by name: booleans, whole numbers, floats or text."""
        columns = self._columns.extra.items()
        return MappingProxyType({name: data.array if isinstance(data, TextColumn) else data for name, data in columns})

    def positions(self, ids: str | int | Iterable[str | int]) -> NDArray[np.intp]:
        """The positions of the units with these IDs, in the order given."""
        several = [ids] if isinstance(ids, str) or not isinstance(ids, Iterable) else ids
        wanted = [arrays.text_of(label) for label in several]
        found = self._columns.ids.find(wanted)
        unknown = [shown(label) for label, position in zip(wanted, found, strict=True) if position is None]
        if unknown:
            more = f" or {len(unknown) - 10:,} more of those given" if len(unknown) > 10 else ""
            raise InputError(
                f"No unit has the ID {', '.join(unknown[:10])}{more}. "
                f"IDs are text and must match exactly; the population's first is {self._columns.ids[0]!r}."
            )
        return np.array(found, np.intp)

    def within(self, *, lat: float, lon: float, radius_km: float) -> NDArray[np.intp]:
        """The positions, ascending, of the units at most this far from a place, on the model's map plane."""
        from naadsm.population.searching import units_within

        return units_within(self, lat=lat, lon=lon, radius_km=radius_km)

    def nearest(self, *, lat: float, lon: float, count: int = 1) -> NDArray[np.intp]:
        """The positions of the `count` units nearest a place, nearest first. Ties go to the lower position."""
        from naadsm.population.searching import nearest_units

        return nearest_units(self, lat=lat, lon=lon, count=count)

    def with_states(
        self,
        states: Mapping[Any, str | int] | ArrayLike,
        *,
        days_in_state: ArrayLike | None = 0,
        days_left_in_state: ArrayLike | None = 0,
    ) -> Population:
        """A copy with other initial states.

        Args:
            states: A mapping from IDs to states, which leaves other units as they are; or a state for each unit;
                or one state for all.
            days_in_state: For the units whose state is given: a value each, or one for all.
            days_left_in_state: Likewise.
        """
        problems = arrays.argument_problems()
        chosen = np.arange(len(self))
        if isinstance(states, Mapping):
            chosen, states = self.positions(states), list(states.values())
            problems.place = lambda at: f"unit {self._columns.ids[int(chosen[at])]!r}"
        count = len(chosen)
        changes = {name: getattr(self, name).copy() for name in ("states", "days_in_state", "days_left_in_state")}
        if count:
            given = arrays.as_coded(arrays.one_per_unit(states, "states", count))
            changes["states"][chosen] = checked_states(given, problems)
            for name, days in (("days_in_state", days_in_state), ("days_left_in_state", days_left_in_state)):
                numbers = arrays.as_numbers(arrays.one_per_unit(days, name, count), name, problems)
                changes[name][chosen] = checked_days(numbers, name, count, problems)
        problems.refuse_if_any()
        copy = from_columns(dataclasses.replace(self._columns, **changes))
        copy._derived = self._derived
        return copy

    def to_frame(self) -> pd.DataFrame:
        """A new DataFrame with a row per unit, indexed by position."""
        import pandas as pd

        types = pd.Categorical.from_codes(self.type_codes, pd.Index(self.production_types))
        states = pd.Categorical.from_codes(self.states, pd.Index(STATES))
        values = (self.ids, types, self.sizes, self.lat, self.lon, states, self.days_in_state, self.days_left_in_state)
        return pd.DataFrame({**dict(zip(FIELDS, values, strict=True)), **self.extra}).copy()

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a .csv or .parquet file that reads back as an equal population. It replaces any file there."""
        from naadsm.formats.populations import write_population

        write_population(self, path)

    def __len__(self) -> int:
        return len(self.sizes)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Population):
            return NotImplemented
        return self is other or (hash(self) == hash(other) and digest(self) == digest(other))

    def __hash__(self) -> int:
        return hash((len(self), self.production_types, float(self.lat[0]), float(self.lon[-1])))

    def __reduce__(self) -> tuple[Any, ...]:
        return from_columns, (self._columns,)

    def __copy__(self) -> Population:
        return self

    def __deepcopy__(self, memo: object) -> Population:
        return self

    def __repr__(self) -> str:
        counts = zip(self.production_types, np.bincount(self.type_codes).tolist(), strict=True)
        types = ", ".join(f"{count:,} {name}" for name, count in counts)
        return f"<Population of {len(self):,} unit{'s' if len(self) > 1 else ''}: {types}>"


def from_columns(columns: Columns) -> Population:
    """The population of columns that are already checked."""
    population = Population.__new__(Population)
    population._adopt(columns)
    return population


def columns_of(population: Population) -> Columns:
    """A population's columns, with text still packed."""
    return population._columns


def id_text(population: Population) -> TextColumn:
    """The IDs, without the Python string per unit that `Population.ids` makes."""
    return population._columns.ids


def derived(population: Population, key: Hashable, build: Callable[[], _Built]) -> _Built:
    """Build once something that depends only on places, types and sizes. Copies with other states share it."""
    cache = population._derived
    return cast("_Built", cache[key] if key in cache else cache.setdefault(key, build()))


def digest(population: Population) -> str:
    """A fingerprint of all the columns, the same for equal populations on any machine."""
    if population._digest is None:
        columns = population._columns
        names = sorted(columns.extra)
        parts: list[NDArray[Any] | TextColumn] = [
            TextColumn.from_strings(columns.production_types),
            TextColumn.from_strings(names),
            *(columns.ids, columns.type_codes, columns.sizes, columns.lat, columns.lon, columns.states),
            *(columns.days_in_state, columns.days_left_in_state),
            *(columns.extra[name] for name in names),
        ]
        content = hashlib.sha256()
        for part in parts:
            is_text = isinstance(part, TextColumn)
            for array in (part.offsets, np.frombuffer(part.data, np.uint8)) if isinstance(part, TextColumn) else [part]:
                content.update(f"{is_text} {array.dtype.name} {len(array)};".encode())
                content.update(np.ascontiguousarray(array, array.dtype.newbyteorder("<")).data)
        population._digest = content.hexdigest()
    return population._digest
