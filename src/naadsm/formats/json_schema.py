"""The JSON Schema of scenario files, for editors."""

from __future__ import annotations

from typing import Any

from naadsm.formats.toml_scenario import PopulationFile
from naadsm.formats.toml_writing import FORMAT_VERSION
from naadsm.scenario import Scenario
from naadsm.scenario.base import table_schema
from naadsm.scenario.distributions import DISTRIBUTIONS


def scenario_schema() -> dict[str, Any]:
    """Single values are checked as `load` checks them. Whether they fit together is beyond a schema."""
    schema = table_schema(Scenario)
    schema["required"].remove("population")  # it can be given when loading
    schema["description"] = "A naadsm scenario."
    schema["properties"]["format_version"] = {"const": FORMAT_VERSION, "description": "The version of this format."}
    schema["properties"]["population"] = {
        "description": "The population's file, relative to this one.",
        "anyOf": [{"type": "string"}, table_schema(PopulationFile)],
    }
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema, "$defs": {"distribution": _families()}}


def _families() -> dict[str, Any]:
    families = []
    for kind, family in DISTRIBUTIONS.items():
        schema = table_schema(family)
        schema["properties"]["kind"] = {"const": kind}
        families.append(schema | {"required": ["kind", *schema["required"]]})
    return {"oneOf": families}
