"""The per-unit table and the supplemental files, against the daily table of the same run."""

import json
import sys
from collections import Counter

import pytest
from shapely.geometry import shape

from naadsm import InputWarning
from naadsm.adsm import engine
from naadsm.adsm.engine import AdsmEngine
from naadsm.population import Population
from tests.support.adsm_outbreak import busy_scenario
from tests.support.adsm_output import read_csv
from tests.support.scenarios import minimal

SWITCHES = ("daily_unit_states", "daily_events", "daily_exposures", "iteration_outputs_for_units", "map_output")
EVERYTHING = {f"save_{name}": True for name in SWITCHES}
LETTERS = {"L": "Lat", "B": "Subc", "C": "Clin", "N": "NImm", "V": "VImm", "D": "Dest"}
ZONE_PARTS = {"high risk": "HighRisk", "buffer": "Buffer", "": "Background"}


def output(scenario, folder, iterations=range(1, 2), fixed_random=None):
    return "".join(AdsmEngine(scenario, folder=folder, fixed_random=fixed_random).run(iterations, seed=1))


def read(path):
    return read_csv(path.read_text("utf-8"))


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """Iterations 1 to 3: the folder, the text printed, and iteration 3's rows, which share a batch with 2's."""
    folder = tmp_path_factory.mktemp("files")
    text = output(busy_scenario().replace({"adsm": EVERYTHING, "run.max_days": 24}), folder, range(1, 4))
    return folder, text, [row for row in read_csv(text) if row["Run"] == "3"]


def test_saving_files_does_not_change_the_table(run, tmp_path):
    plain = output(busy_scenario().replace({"run.max_days": 24}), tmp_path, range(1, 4))
    assert plain == run[1].split("\n\n")[0] + "\n"
    assert [path.name for path in tmp_path.rglob("*")] == ["Map"]


def test_the_size_of_batches_does_not_change_the_output(run, tmp_path, monkeypatch):
    monkeypatch.setattr(engine, "_BATCH_NUMBERS", 3000)
    changes = {"adsm.save_iteration_outputs_for_units": True, "run.max_days": 24}
    assert output(busy_scenario().replace(changes), tmp_path, range(1, 4)) == run[1]


def test_states_match_the_table_and_follow_the_population(run):
    folder, _, days = run
    rows = read(folder / "states_3.csv")
    counts = Counter((row["run"], row["day"], row["status"]) for row in rows)
    assert counts == Counter({("3", d["Day"], k): int(d[f"tsdU{part}"]) for d in days for k, part in LETTERS.items()})
    # The IDs count down.
    order = [(int(row["day"]), -int(row["ID"])) for row in rows]
    assert order == sorted(set(order))


def test_events_add_up_to_the_table(run):
    folder, _, days = run
    rows, last = read(folder / "daily_events_3.csv"), days[-1]
    types, reasons = Counter(row["Type"] for row in rows), Counter((row["Type"], row["Reason"]) for row in rows)
    for (kind, reason), count in reasons.items():
        if stem := {"Exam": "exm", "Vaccination": "vac", "Destruction": "des"}.get(kind):
            assert count == int(last[f"{stem}cU{reason}"])
    assert types["Destruction"] == int(last["descU"]) + int(last["descUIni"])
    assert types["TraceFound"] == int(last["trcU"]) > 0
    assert types["TraceFound"] + types["TraceFailed"] == int(last["trcUp"])
    assert types["TraceInitiated"] == 4 * types["Detection"]
    assert len({(row["Day"], row["ID"]) for row in rows if row["Type"] == "Detection"}) == int(last["detcU"])
    assert sum(int(row["Size"]) for row in rows if row["Type"] == "Exam") == int(last["exmcA"])
    assert [int(row["Day"]) for row in rows] == sorted(int(row["Day"]) for row in rows)


def test_each_trace_follows_a_contact_in_its_direction(run):
    contacts = {(r["Reason"], r["Source_ID"], r["Recipient_ID"]) for r in read(run[0] / "daily_exposures_3.csv")}
    traces = [row for row in read(run[0] / "daily_events_3.csv") if row["Type"] in ("TraceFound", "TraceFailed")]
    for row in traces:
        route, direction, origin = row["Reason"][:3], row["Reason"][3:-3], row["Reason"][-3:]
        assert {"From": (route, origin, row["ID"]), "To": (route, row["ID"], origin)}[direction] in contacts
    assert {row["Reason"][:-3] for row in traces} == {"DirFrom", "DirTo", "IndFrom", "IndTo"}


def test_a_unit_has_one_zone_a_day_in_every_file(run):
    seen = {(row["Day"], row["ID"], row["Zone"]) for row in read(run[0] / "daily_events_3.csv")}
    for row in read(run[0] / "daily_exposures_3.csv"):
        seen |= {(row["Day"], row["Recipient_ID"], row["R_Zone"]), (row["Day"], row["Source_ID"], row["S_Zone"])}
    assert len(seen) == len({cells[:2] for cells in seen})
    for (day, zone), count in Counter((day, zone) for day, unit, zone in seen if unit and day != "0").items():
        assert count <= int(run[2][int(day) - 1][f"unitsInZone{ZONE_PARTS[zone]}"])
    assert {zone for _, _, zone in seen} == set(ZONE_PARTS)


def test_exposures_add_up_to_the_table(run):
    counts = Counter((row["Type"], row["Reason"]) for row in read(run[0] / "daily_exposures_3.csv"))
    variables = {
        **{("Exposure", "Dir"): "expcUDir", ("Exposure", "Ind"): "expcUInd", ("Exposure", "Air"): "adqcUAir"},
        **{("Exposure", "Ini"): "infcUIni", ("Infection", "Ini"): "infcUIni", ("Infection", ""): "infcU"},
    }
    assert counts == {key: int(run[2][-1][name]) for key, name in variables.items()}


def test_the_unit_table_covers_every_iteration(run):
    folder, text, _ = run
    expected = {name: Counter() for name in ("infected", "zone_focus", "vaccinated", "destroyed")}
    for iteration in (1, 2, 3):
        active = {(int(r["day"]), r["ID"]) for r in read(folder / f"states_{iteration}.csv") if r["status"] in "LBC"}
        expected["infected"].update(unit for day, unit in active if (day - 1, unit) not in active)
        for row in read(folder / f"daily_events_{iteration}.csv"):
            column = {"Detection": "zone_focus", "Vaccination": "vaccinated", "Destruction": "destroyed"}
            expected.get(column.get(row["Type"]), Counter())[row["ID"]] += 1
    table = text.split("\n\n")[1]
    assert table.startswith("unit,infected,zone_focus,vaccinated,destroyed\n")
    ids = busy_scenario().population.ids
    for name, counts in expected.items():
        assert Counter({ids[int(row["unit"]) - 1]: int(row[name]) for row in read_csv(table)}) == counts
    assert ",0,0,0,0\n" not in table


def test_maps_are_weekly_and_for_the_last_day_even_at_the_day_limit(run):
    folder, _, days = run
    assert {path.name for path in folder.glob("Map/weekly_gis_3_*")} == {
        f"weekly_gis_3_{part}day{day:04}.geojson" for part in ("", "zones_") for day in (1, 8, 15, 22, 24)
    }

    def features(name):
        return json.loads((folder / f"Map/weekly_gis_3_{name}.geojson").read_text())["features"]

    assert features("zones_day0001") == []
    for day in (8, 24):
        row, units, zones = days[day - 1], features(f"day{day:04}"), features(f"zones_day{day:04}")
        statuses = Counter(unit["properties"]["status"] for unit in units)
        assert statuses == Counter({part: int(row[f"tsdU{part}"]) for part in ["Susc", *LETTERS.values()]})
        assert [zone["properties"] for zone in zones] == [{"name": "buffer"}, {"name": "high risk"}]
        inner = shape(zones[1]["geometry"])
        assert len(inner.geoms) == int(row["numSeparateAreasHighRisk"])
        inside = sum(inner.distance(shape(unit["geometry"])) < 1e-4 for unit in units)
        assert inside == int(row["unitsInZoneHighRisk"])


def test_without_shapely_the_units_are_still_mapped(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "shapely", None)
    with pytest.warns(InputWarning, match="will show units but no zones. Drawing zones needs shapely"):
        output(busy_scenario().replace({"adsm.save_map_output": True, "run.max_days": 2}), tmp_path)
    assert {path.name for path in tmp_path.glob("Map/*")} == {f"weekly_gis_1_day000{day}.geojson" for day in (1, 2)}


def test_the_exact_text_of_each_file_with_awkward_names(tmp_path):
    population = Population(
        ids=["007", 'TX "1", é'],
        production_types=["Cow, calf", "=1+1"],
        sizes=[10, 20],
        lat=[32.99984, 33.01],
        lon=[-35.121449, -135.12],
        states=["clinical", "susceptible"],
        extra={"adsm_id": [41, 17]},
    )
    contact = {"rate_per_day": 1, "fixed_rate": True, "distance_km": 1, "infection_probability": 1}
    scenario = minimal(
        population=population,
        run={"max_days": 2},
        spread={"direct": contact},
        detection={"signs": 1},
        tracing={"direct": {"success_probability": 1, "period_days": 5}},
        adsm=EVERYTHING,
    )
    text = output(scenario, tmp_path, fixed_random=0.5)
    first, second = '007,"Cow, calf"', '"TX ""1"", é",\'=1+1'
    assert text.endswith("\n\nunit,infected,zone_focus,vaccinated,destroyed\n41,1,0,0,0\n17,1,0,0,0\n")
    assert [(row["infcUIniCow,Calf"], row["infcU=1+1"]) for row in read_csv(text)] == [("1", "1")] * 2
    assert (tmp_path / "states_1.csv").read_bytes().decode() == (
        "run,day,ID,status,Lat,Lon\n"
        "1,1,007,C,33.000,-35.1214\n"
        "1,2,007,C,33.000,-35.1214\n"
        '1,2,"TX ""1"", é",L,33.010,-135.1200\n'
    )
    assert (tmp_path / "daily_events_1.csv").read_bytes().decode() == (
        "Run,Day,Type,Reason,ID,Production type,Size,Lat,Lon,Zone\n"
        f"1,1,Detection,Clin,{first},10,32.9998,-35.1214,\n"
        f"1,1,TraceInitiated,DirFwd,{first},10,32.9998,-35.1214,\n"
        f"1,1,TraceFound,DirFrom007,{second},20,33.01,-135.12,\n"
    )
    assert (tmp_path / "daily_exposures_1.csv").read_bytes().decode() == (
        "Run,Day,Type,Reason,Source_ID,S_ProductionType,S_Lat,S_Lon,S_Zone,"
        "Recipient_ID,R_ProductionType,R_Lat,R_Lon,R_Zone\n"
        f"1,0,Exposure,Ini,,,,,,{first},32.9998,-35.1214,\n"
        f"1,0,Infection,Ini,,,,,,{first},32.9998,-35.1214,\n"
        f"1,1,Exposure,Dir,{first},32.9998,-35.1214,,{second},33.01,-135.12,\n"
        f"1,1,Infection,,,,,,,{second},33.01,-135.12,\n"
    )
    assert json.loads((tmp_path / "Map/weekly_gis_1_day0002.geojson").read_text())["features"][1] == {
        "type": "Feature",
        "geometry": {"type": "Point", "coordinates": [-135.12, 33.01]},
        "properties": {"seq": 1, "id": 'TX "1", é', "prodtype": "=1+1", "size": 20, "status": "Lat"},
    }
    assert not list(tmp_path.glob("Map/*zones*"))
