"""Plots and HTML reports. They need the `report` extra."""

from naadsm.errors import import_extra

for _module in ("matplotlib", "jinja2", "shapely"):
    import_extra(_module, extra="report", purpose="Drawing plots and reports")
