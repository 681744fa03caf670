import pytest

from naadsm import InputError
from naadsm.adsm.names import header, name_part
from naadsm.adsm.outline import outline_of
from naadsm.adsm.table import table_columns
from naadsm.population import Population
from tests.support.scenarios import minimal


@pytest.mark.parametrize(
    ("name", "part"),
    [
        ("Low  risk\tzone", "LowRiskZone"),
        ("feeder pigs (big) a-b_c 3d", "FeederPigs(big)A-b_c3d"),
        (" ñandú ávido", "ñandúávido"),
        ("no\u00a0break", "No\u00a0break"),
        ("mIXED", "MIXED"),
    ],
)
def test_name_parts(name, part):
    assert name_part(name) == part


@pytest.mark.parametrize(
    ("types", "zones", "message"),
    [
        (["Ring"], [], "two columns called desnURing: desnU for the production type 'Ring', and desnURing. Rename"),
        (["max"], [], "two columns called deswUMax"),
        (["beef cattle", "BeefCattle"], [], "type 'beef cattle', and tsdUSusc for the production type 'BeefCattle'"),
        (["pigs"], ["background"], "unitsInZone of the zone 'background', and unitsInZone outside all zones"),
        (["risk"], ["high", "high risk"], "two columns called unitsInZoneHighRisk"),
    ],
)
def test_names_that_would_make_the_table_ambiguous_are_refused(types, zones, message):
    scenario = minimal(
        population=Population(production_types=types, sizes=[5] * len(types), lat=38, lon=-98),
        zones={name: {"radius_km": radius} for radius, name in enumerate(zones, 1)},
    )
    with pytest.raises(InputError) as error:
        header(table_columns(outline_of(scenario)))
    assert message in str(error.value)
