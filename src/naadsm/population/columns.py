"""The checked columns of a population. Every source of units passes through `checked_columns`."""

from __future__ import annotations

import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from naadsm.errors import InputError
from naadsm.population import limits
from naadsm.population.problems import Problems
from naadsm.population.states import STATES, state_code, state_remedy
from naadsm.population.text_column import TextColumn

Numbers = NDArray[Any]
Extra = NDArray[Any] | TextColumn

# The columns of a population's own tables and files, in order.
FIELDS = ("id", "production_type", "size", "lat", "lon", "initial_state", "days_in_state", "days_left_in_state")


class Coded(NamedTuple):
    """A column with few distinct values: value i is `names[codes[i]]`."""

    codes: NDArray[Any]
    names: Sequence[str]

    def name_at(self, position: int) -> str:
        """The value of one unit."""
        return self.names[int(self.codes[position])]


@dataclass(frozen=True, eq=False)
class Columns:
    """Valid columns of equal length, which nothing else refers to."""

    ids: TextColumn
    production_types: tuple[str, ...]
    type_codes: NDArray[np.int32]
    sizes: NDArray[np.int32]
    lat: NDArray[np.float64]
    lon: NDArray[np.float64]
    states: NDArray[np.int8]
    days_in_state: NDArray[np.int32]
    days_left_in_state: NDArray[np.int32]
    extra: dict[str, Extra]

    def __post_init__(self) -> None:
        for column in (*vars(self).values(), *self.extra.values()):
            if isinstance(column, np.ndarray):
                column.flags.writeable = False

    def __reduce__(self) -> tuple[Any, ...]:
        # Through the constructor, since unpickled arrays are writeable.
        return Columns, tuple(getattr(self, field.name) for field in fields(self))


def checked_columns(
    problems: Problems,
    *,
    ids: TextColumn | None,
    types: Coded,
    sizes: Numbers,
    lat: Numbers,
    lon: Numbers,
    states: Coded | None,
    days_in_state: Numbers | None,
    days_left_in_state: Numbers | None,
    extra: Mapping[str, Extra],
) -> Columns:
    """Check columns of equal length, and copy them. Raises what `problems` holds by then. NaN is an empty cell."""
    count = len(sizes)
    check_unit_count(count, problems.source)
    if ids is None:
        ids = TextColumn.from_integers(np.arange(1, count + 1))
    else:
        _check_ids(ids, problems)
    type_codes, type_names = checked_types(types, problems)
    columns = Columns(
        ids=ids,
        production_types=type_names,
        type_codes=type_codes,
        sizes=_whole_numbers(sizes, "size", "animals", 1, limits.MAX_UNIT_SIZE, problems),
        lat=_latitudes(lat, lon, problems),
        lon=_longitudes(lon, problems),
        states=np.zeros(count, np.int8) if states is None else checked_states(states, problems),
        days_in_state=checked_days(days_in_state, "days_in_state", count, problems),
        days_left_in_state=checked_days(days_left_in_state, "days_left_in_state", count, problems),
        extra=_extra(extra, problems),
    )
    problems.refuse_if_any()
    return columns


def check_unit_count(count: int, source: str) -> None:
    """Refuse a population that is empty or beyond the limit."""
    if count < 1:
        raise InputError(f"{source} has no units. A population needs at least one.")
    if count > limits.MAX_UNITS:
        raise InputError(f"{source} has more than {limits.MAX_UNITS:,} units, which is the limit.")


def checked_states(states: Coded, problems: Problems) -> NDArray[np.int8]:
    """The positions in `STATES` of states in any spelling."""
    unknown = len(STATES)
    known = [unknown if (code := state_code(name)) is None else code for name in states.names]
    codes: NDArray[np.int8] = np.array(known, np.int8)[states.codes]
    wrong = np.flatnonzero(codes == unknown)
    problems.add("initial_state", wrong, states.name_at, lambda at: state_remedy(states.name_at(at)))
    return codes


def checked_days(days: Numbers | None, field: str, count: int, problems: Problems) -> NDArray[np.int32]:
    """Days in a state or left in it, with 0 wherever they are not given."""
    if days is None:
        return np.zeros(count, np.int32)
    given = np.where(np.isnan(days) | (days == -1), 0, days)
    return _whole_numbers(given, field, "days", 0, limits.MAX_DAYS_IN_STATE, problems, ", or leave it empty")


def _check_ids(ids: TextColumn, problems: Problems) -> None:
    lengths = ids.lengths()
    problems.add("id", np.flatnonzero(lengths == 0), ids.__getitem__, "is not an ID. Give every unit one, or none")
    _check_no_nul(ids, "id", problems)
    too_long = np.flatnonzero(lengths > limits.MAX_NAME_BYTES)
    problems.add("id", too_long, ids.__getitem__, f"is too long. An ID has at most {limits.MAX_NAME_BYTES:,} bytes")
    if not len(too_long):
        repeats = ids.repeats()
        remedy = "is a duplicate of the ID at {}. Give each unit an ID of its own"
        problems.add("id", list(repeats), ids.__getitem__, lambda at: remedy.format(problems.place(repeats[at])))


def _check_no_nul(text: TextColumn, field: str, problems: Problems) -> None:
    if b"\0" in text.data:
        places = np.flatnonzero(np.frombuffer(text.data, np.uint8) == 0)
        positions = np.searchsorted(text.offsets, places, side="right") - 1
        problems.add(field, positions, text.__getitem__, "has a NUL character in it. Remove that")


def checked_types(types: Coded, problems: Problems) -> tuple[NDArray[np.int32], tuple[str, ...]]:
    """Codes and names in order of first appearance, so that every format gives the same ones."""
    count = len(types.codes)
    first = np.full(len(types.names), count)
    np.minimum.at(first, types.codes, np.arange(count))
    used = [code for code in np.argsort(first).tolist() if first[code] < count]
    ranks = {name: rank for rank, name in enumerate(dict.fromkeys(types.names[code] for code in used))}
    if len(ranks) > limits.MAX_PRODUCTION_TYPES:
        raise InputError(
            f"{problems.source} has {len(ranks):,} different production types, and the limit is "
            f"{limits.MAX_PRODUCTION_TYPES}. Check that {problems.labels.get('production_type', 'the column')} "
            "holds the type of each unit."
        )
    codes: NDArray[np.int32] = np.array([ranks.get(name, 0) for name in types.names], np.int32)[types.codes]
    for name, rank in ranks.items():
        if not name.strip() or "\0" in name or len(name.encode("utf-8", "replace")) > limits.MAX_NAME_BYTES:
            remedy = f"is not a production type. Give a name of 1 to {limits.MAX_NAME_BYTES:,} bytes"
            problems.add("production_type", np.flatnonzero(codes == rank), types.name_at, remedy)
    return codes, tuple(ranks)


def plain_spelling(name: str) -> str:
    """A name without what the eye cannot see: the kind of its spaces, and the way its accents are encoded."""
    return unicodedata.normalize("NFC", name).replace("\xa0", " ").replace("\u202f", " ")


def type_key(name: str) -> str:
    """What is left of a type's name without its letter case and spacing."""
    return " ".join(plain_spelling(name).casefold().split())


def _whole_numbers(
    values: Numbers, field: str, what: str, low: int, high: int, problems: Problems, alternative: str = ""
) -> NDArray[np.int32]:
    valid = (values >= low) & (values <= high)
    if values.dtype.kind == "f":
        valid &= values == np.floor(values)
    remedy = f"is not allowed. Give a whole number of {what} from {low} to {high:,}{alternative}"
    problems.add(field, np.flatnonzero(~valid), values.__getitem__, remedy)
    return np.where(valid, values, low).astype(np.int32)


def _latitudes(lat: Numbers, lon: Numbers, problems: Problems) -> NDArray[np.float64]:
    def remedy(position: int) -> str:
        advice = "is not a latitude. Give degrees from -90 to 90"
        if 360 < abs(lat[position]) < np.inf:
            return f"{advice}; for projected coordinates, name the columns x and y and give their CRS"
        if abs(lat[position]) <= 180 and np.all(np.abs(lon) <= 90):
            return f"{advice}; latitude and longitude may be swapped"
        return advice

    problems.add("lat", np.flatnonzero(~(np.abs(lat) <= 90)), lat.__getitem__, remedy)
    return _float_copy(lat)


def _longitudes(lon: Numbers, problems: Problems) -> NDArray[np.float64]:
    def remedy(position: int) -> str:
        advice = "is not a longitude. Give degrees from -180 to 180"
        return f"{advice}; subtract 360 from those counted east to 360" if 180 < lon[position] <= 360 else advice

    problems.add("lon", np.flatnonzero(~(np.abs(lon) <= 180)), lon.__getitem__, remedy)
    return _float_copy(lon)


def _float_copy(values: Numbers) -> NDArray[np.float64]:
    # Adding 0 makes the copy and turns -0.0 into 0.0, so that equal populations have equal bytes.
    copy: NDArray[np.float64] = np.add(values, 0.0, dtype=np.float64)
    return copy


def _extra(extra: Mapping[str, Extra], problems: Problems) -> dict[str, Extra]:
    if len(extra) > limits.MAX_EXTRA_COLUMNS:
        raise InputError(f"{problems.source} has more than {limits.MAX_EXTRA_COLUMNS:,} extra columns, the limit.")
    copies: dict[str, Extra] = {}
    for name, column in extra.items():
        if not isinstance(name, str) or not name or name != name.strip() or name in FIELDS or not name.isprintable():
            raise InputError(
                f"{problems.source}: an extra column cannot be named {name!r}. "
                f"Use printable text without spaces at its ends, other than {', '.join(FIELDS)}."
            )
        if isinstance(column, TextColumn):
            _check_no_nul(column, name, problems)
            copies[name] = column
        elif column.dtype.kind == "f":
            copies[name] = np.where(np.isnan(column), np.nan, _float_copy(column))
        else:
            copies[name] = column.astype(np.bool_ if column.dtype.kind == "b" else np.int64)
    return copies
