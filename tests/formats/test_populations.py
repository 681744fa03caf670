"""Populations in every format, as people save them."""

import json

import numpy as np
import pandas as pd
import pytest
from pyproj import Transformer

import naadsm
from naadsm import InputError, Population, read_population
from tests.support.legacy import children, element

HEADER = "id,production_type,size,lat,lon,initial_state"
ROWS = ["007,Bœuf,150,38.5,-98.25,latent", "TX1001,Swine(L),20,38.75,-98.5,susceptible"]
CLEAN = "\n".join([HEADER, *ROWS]) + "\n"
EXPECTED = Population(
    ids=["007", "TX1001"],
    production_types=["Bœuf", "Swine(L)"],
    sizes=[150, 20],
    lat=[38.5, 38.75],
    lon=[-98.25, -98.5],
    states=["latent", "susceptible"],
)


@pytest.fixture
def read(tmp_path):
    def read(text, *, name="units.csv", saved_as="utf-8", **options):
        (tmp_path / name).write_bytes(text.encode(saved_as))
        return read_population(tmp_path / name, **options)

    return read


def herd_xml(*, states=("Latent", "Susceptible"), head="", places=None, **more):
    places = places or [
        children(latitude=lat, longitude=lon) for lat, lon in zip(EXPECTED.lat, EXPECTED.lon, strict=True)
    ]
    columns = zip(EXPECTED.ids, EXPECTED.production_types, EXPECTED.sizes, places, states, strict=True)
    herds = [
        element("herd", children(id=label, production_type=kind, size=size, location=place, status=state, **more))
        for label, kind, size, place, state in columns
    ]
    return element("herds", head, *herds)


@pytest.mark.filterwarnings("ignore:.*read as Windows-1252")
@pytest.mark.parametrize("saved_as", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_any_usual_encoding(read, saved_as):
    assert read(CLEAN, saved_as=saved_as) == EXPECTED
    assert read(herd_xml(), name="units.xml", saved_as=saved_as) == EXPECTED


@pytest.mark.parametrize(
    "text",
    [
        pytest.param(CLEAN.replace("\n", "\r\n"), id="Windows line ends"),
        pytest.param(CLEAN.replace(",", ";").replace(".", ","), id="semicolons and decimal commas"),
        pytest.param(CLEAN.replace(",", "\t"), id="tabs"),
        pytest.param(CLEAN.replace(",", " , "), id="stray spaces"),
        pytest.param(CLEAN.replace("\n", "\n\n,,,,,\n"), id="empty rows"),
        pytest.param(CLEAN.replace("\n", ",\n"), id="trailing commas"),
        pytest.param("Herds of 2024\n\n" + CLEAN, id="title"),
        pytest.param(CLEAN.replace(",150,", ",150.0,"), id="whole number with a point"),
        pytest.param(CLEAN.replace(HEADER, HEADER.upper()), id="capitals"),
        pytest.param(CLEAN.replace(HEADER, "UnitID,ProductionType,UnitSize,Lat,Lon,Status"), id="NAADSM"),
        pytest.param(CLEAN.replace(HEADER, "unitid,production-type,size,latitude,longitude,initial_state"), id="ADSM"),
        pytest.param(
            CLEAN.replace(HEADER, "ID de la unidad,Tipo de producción,Tamaño del hato,Latitud,Longitud,Estado"),
            id="Spanish",
        ),
        pytest.param("\n".join(",".join(line.split(",")[::-1]) for line in CLEAN.splitlines()), id="another order"),
    ],
)
def test_csv_as_people_save_it(read, text):
    assert read(text) == EXPECTED


def test_in_flaps_files_state_is_a_place(read):
    population = read("fips,state,latitude,longitude,population,commodityType\n20001,KS,38.5,-98.25,150,beef\n")
    assert (population.sizes.tolist(), population.states.tolist()) == ([150], [0])
    assert population.extra["state"].tolist() == ["KS"]


@pytest.mark.parametrize(
    ("spellings", "code"),
    [
        (["L", "1", "Incubating"], 1),
        (["B", "2", "Infectious subclinical", "Inapparent Shedding"], 2),
        (["c", "3", "Infectious clinical", "InfectiousClinical"], 3),
        (["N", "4", "Naturally immune", "Nat Immune"], 4),
        (["V", "5", "Vaccine immune", "vaccine_immune"], 5),
        (["D", "6", "Destroyed"], 6),
    ],
)
def test_states_in_every_spelling(read, spellings, code):
    for spelling in spellings:
        assert read(CLEAN.replace("latent", spelling)).states[0] == code
        assert read(herd_xml(states=(spelling, "S")), name="units.xml").states[0] == code


@pytest.mark.parametrize(("given", "days"), [("", 0), ("-1", 0), ("3", 3)])
def test_timers_mean_the_same_in_csv_and_xml(read, given, days):
    rows = [f"{HEADER},DaysInState,DaysLeftInState", *(f"{row},{given},{given}" for row in ROWS)]
    from_csv = read("\n".join(rows))
    assert from_csv == read(herd_xml(days_in_status=given, days_left_in_status=given), name="units.xml")
    assert (from_csv.days_in_state[0], from_csv.days_left_in_state[0]) == (days, days)


@pytest.mark.parametrize(
    ("old", "new", "column", "allowed"),
    [
        ("latent", "Q", "initial_state", "susceptible"),
        ("latent", "CGATCG", "initial_state", "susceptible"),
        ("38.5", "90.42", "lat", "90"),
        ("38.5", "NaN", "lat", "number"),
        ("-98.25", "inf", "lon", "number"),
        ("150", "150.5", "size", "whole"),
        ("150", "0", "size", "1"),
    ],
)
def test_a_bad_cell_is_refused_with_its_file_row_column_and_what_is_allowed(read, old, new, column, allowed):
    with pytest.raises(InputError) as raised:
        read(CLEAN.replace(old, new, 1))
    for words in ("units.csv", "row 2", column, new, allowed):
        assert words.lower() in str(raised.value).lower()


def test_a_missing_column_is_named_and_extra_ones_are_kept(read):
    with pytest.raises(InputError, match="size: name it size"):
        read(CLEAN.replace("size", "head_count"))
    assert read(CLEAN.replace("size", "head_count"), columns={"size": "head_count"}) == EXPECTED
    assert read(f"{HEADER},county\n{ROWS[0]},Reno\n").extra["county"].tolist() == ["Reno"]


def test_one_id_twice_among_400000_is_named(read):
    rows = [f"u{number},cattle,9,38,-98,S" for number in [*range(400_000), 123_456]]
    with pytest.raises(InputError, match=r"400,?002.*u123456"):
        read("\n".join([HEADER, *rows]))


def test_ids_and_awkward_type_names_reach_every_output(read, tmp_path):
    names = ["Swine(L)", "Swine_L", "Cow, calf"]
    rows = [f'{label},"{name}",9,38,-98,C' for label, name in zip(["007", "TX1001", "7"], names, strict=True)]
    disease = {"latent_days": 1, "subclinical_days": 1, "clinical_days": 1, "immune_days": 1}
    naadsm.run(naadsm.Scenario(population=read("\n".join([HEADER, *rows])), disease=disease), out=tmp_path / "out")
    results = naadsm.open_results(tmp_path / "out")
    assert results.units()["unit_id"].tolist() == ["007", "TX1001", "7"]
    assert set(results.events(1)["unit_id"]) == {"007", "TX1001", "7"}
    assert results.totals("production_type")["production_type"][:3].tolist() == names


@pytest.mark.parametrize("name", ["units.csv", "units.parquet"])
def test_a_saved_population_reads_back_equal(tmp_path, name):
    frame = Population.synthetic(50).with_states({"3": "clinical"}, days_in_state=2).to_frame()
    frame = frame.assign(id=["=1+1", "'a", 'b,"c"', *map(str, range(47))], organic=True, hectares=0.1 + 0.2)
    population = read_population(frame)
    population.save(tmp_path / name)
    assert read_population(tmp_path / name) == population


def test_workbooks_frames_and_read_only_arrays(tmp_path):
    frame = EXPECTED.to_frame()
    with pd.ExcelWriter(tmp_path / "units.xlsx") as workbook:
        pd.DataFrame({"note": ["from the census"]}).to_excel(workbook, sheet_name="About", index=False)
        frame.to_excel(workbook, sheet_name="Herds", index=False, startrow=2)
    arrays = {name: np.array(column) for name, column in frame.items()}
    for array in arrays.values():
        array.flags.writeable = False
    for source in (tmp_path / "units.xlsx", frame, arrays):
        assert read_population(source) == EXPECTED


def test_geojson_points(read):
    features = [
        {"type": "Feature", "geometry": {"type": "Point", "coordinates": [row.pop("lon"), row.pop("lat")]}}
        | {"properties": row}
        for row in EXPECTED.to_frame().to_dict("records")
    ]
    assert read(json.dumps({"type": "FeatureCollection", "features": features}), name="units.geojson") == EXPECTED


def test_projected_coordinates_need_and_take_a_crs(read):
    crs = "+ellps=WGS84 +units=km +lon_0=-98 +proj=cea"
    x, y = Transformer.from_crs("EPSG:4326", crs, always_xy=True).transform(EXPECTED.lon, EXPECTED.lat)
    text = EXPECTED.to_frame().drop(columns=["lat", "lon"]).assign(x=x, y=y).to_csv(index=False)
    with pytest.raises(InputError, match="crs"):
        read(text)
    places = [children(x=east, y=north) for east, north in zip(x, y, strict=True)]
    xml = herd_xml(head=element("spatial_reference", element("PROJ4", crs)), places=places)
    for population in (read(text, crs=crs), read(xml, name="units.xml")):
        assert (population.lat, population.lon) == (pytest.approx(EXPECTED.lat), pytest.approx(EXPECTED.lon))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("empty.csv", ""),
        ("header.csv", HEADER),
        ("cut.csv", CLEAN[:-22]),
        ("cut.xml", herd_xml()[:-40]),
        ("page.xml", "<html><body>Not found</body></html>"),
        ("entity.xml", '<!DOCTYPE herds [<!ENTITY a "b">]>' + herd_xml()),
        ("cut.parquet", "PAR1\0\0\0\0"),
        ("cut.xlsx", "PK\3\4\0\0"),
        ("list.geojson", '{"type": "FeatureCollection", "features": ['),
    ],
)
def test_an_empty_truncated_or_wrong_file_is_refused_by_name(read, name, text):
    with pytest.raises(InputError, match=name):
        read(text, name=name)


def test_herds_may_differ_in_their_elements_but_not_repeat_one(read):
    first_only = herd_xml().replace("<status>", "<days-in-status>4</days-in-status><status>", 1)
    assert read(first_only, name="units.xml").days_in_state.tolist() == [4, 0]
    last_only = herd_xml().replace("<size>20", "<days-in-status>4</days-in-status><size>20")
    assert read(last_only, name="units.xml").days_in_state.tolist() == [0, 4]
    with pytest.raises(InputError, match="<size> is given twice"):
        read(herd_xml().replace("<size>20", "<size>9</size><size>20"), name="units.xml")
