"""An analysis for each notebook. It takes that notebook's parameters, and gives a `Case`.

    case = analyses.lifetimes(life_file="gearboxes.csv")
    case.answer, case.notes, case.results, case.tables
    case.save("results")

The function `lifetimes` is in the module `_lifetimes`, and so on. A module without the underscore
would take the function's place in this package.
"""

import importlib
from typing import Any

BY_NOTEBOOK = {
    "01": "availability",
    "02": "diagnostics",
    "03": "ranking",
    "04": "fault_tree",
    "05": "monte_carlo",
    "06": "stop_log",
    "07": "lifetimes",
    "08": "maintenance",
    "09": "forecast",
}
__all__ = list(BY_NOTEBOOK.values())


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that no analysis waits for another's dependencies.
    if name in __all__:
        return getattr(importlib.import_module(f"{__name__}._{name}"), name)
    raise AttributeError(f"module '{__name__}' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__
