"""Compiles a scenario for the core and runs its iterations."""
