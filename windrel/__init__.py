"""Reliability of wind and geothermal plant, from your own data to a report.

    from windrel import analyses

    case = analyses.lifetimes(life_file="gearboxes.csv")
    case.save("results")

`analyses`, `faulttree` and `InputError` are public. The other modules may change.
"""

from windrel.errors import InputError

__all__ = ["InputError", "analyses", "faulttree"]
