"""`naadsm schema`."""

import json


def schema() -> None:
    """Print the JSON Schema of scenario files, for editors."""
    from naadsm.formats.json_schema import scenario_schema

    print(json.dumps(scenario_schema(), indent=2))
