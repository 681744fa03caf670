"""Settings that make property tests quick and repeatable."""

from hypothesis import HealthCheck, settings

seeded = settings(max_examples=40, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
