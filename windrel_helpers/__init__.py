"""What a lesson needs. The names in `__all__` are public, and most come from the library."""

import importlib
from typing import Any

from windrel import workbook

# Each is loaded on first use, so that a notebook waits only for what it imports.
_MODULES = {
    "check": "windrel.check",
    "diagrams": "windrel_helpers.diagrams",
    "faulttree": "windrel_helpers.faulttree",
    "lifedata": "windrel.lifedata.public",
    "maintenance": "windrel.maintenance",
    "plots": "windrel_helpers.plots",
    "sampling": "windrel.sampling",
    "sliders": "windrel_helpers.sliders",
    "words": "windrel.words",
}
_DEFINED_IN = {
    "Case": "windrel.report.case",
    "Chain": "windrel.markov",
    "Claims": "windrel_helpers.claims",
    "InputError": "windrel.errors",
    "NoFit": "windrel.lifedata.ages",
    "Report": "windrel_helpers.report",
    "Stops": "windrel.stoplog.stops",
    "TooLarge": "windrel.errors",
    "exercise": "windrel_helpers.exercises",
    "fit_weibull": "windrel.lifedata.weibull",
    "k_of_n": "windrel.blocks",
    "kaplan_meier": "windrel.lifedata.kaplan_meier",
    "read_components": "windrel.tables.inputs",
    "read_lifetimes": "windrel.lifedata.reading.lifetimes",
    "read_log": "windrel.stoplog.reading.stoplog",
    "read_rates": "windrel.tables.inputs",
    "say": "windrel.report.display",
    "scoreboard": "windrel.report.verdicts",
    "series": "windrel.blocks",
    "show": "windrel.report.display",
    "trend": "windrel.stoplog.rates",
    "warn": "windrel.report.display",
}
__all__ = ["DATA", *_MODULES, *_DEFINED_IN]


def __getattr__(name: str) -> Any:
    if name == "DATA":
        return workbook.data()
    if name in _MODULES:
        return importlib.import_module(_MODULES[name])
    if name in _DEFINED_IN:
        return getattr(importlib.import_module(_DEFINED_IN[name]), name)
    raise AttributeError(f"module '{__name__}' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__
