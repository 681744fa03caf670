"""The most that a scenario may ask for. Each is far above real use, and keeps a typing slip from hanging a run."""

from naadsm.population.limits import MAX_PRODUCTION_TYPES

MOST_DAYS = 100_000
MOST_TYPES = MAX_PRODUCTION_TYPES
MOST_ZONES = 32
MOST_ITERATIONS = 1_000_000_000
LARGEST_SEED = 2**64 - 1
MOST_CONTACTS_PER_DAY = 10_000  # per unit and recipient type, movement multiplier included
SMALLEST_ZONE_RADIUS_KM = 0.02  # twice the 10 m by which all edges are widened
LARGEST_RADIUS_KM = 40_000
LARGEST_MULTIPLIER = 1_000
MOST_UNITS = 1_000_000_000  # in a capacity, trigger or draw
LARGEST_NUMBER = 1e15
SMALLEST_POSITIVE = 1e-12
MOST_POINTS = 10_000
MOST_TRIGGERS = 1_000
MOST_RINGS = 10_000
LONGEST_NAME = 200
LARGEST_FILE_BYTES = 20_000_000
DEEPEST_NESTING = 20
