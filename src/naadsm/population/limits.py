"""The largest populations and values that are accepted. All are far above real use."""

MAX_UNITS = 20_000_000
MAX_PRODUCTION_TYPES = 500
MAX_UNIT_SIZE = 1_000_000_000
MAX_DAYS_IN_STATE = 100_000
MAX_NAME_BYTES = 1_000  # of an ID or a production type, in UTF-8
MAX_EXTRA_COLUMNS = 1_000
