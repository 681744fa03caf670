"""What a run gives: tables, statistics, costs and the stored folder."""

from naadsm.results.results import Results, open_results

__all__ = ["Results", "open_results"]
