"""The units of a scenario: read-only columns, their projection, and selection by place."""

from naadsm.population.population import Population

__all__ = ["Population"]
