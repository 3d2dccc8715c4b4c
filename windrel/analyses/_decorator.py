"""What every analysis does to its case before the user gets it."""

import functools
import inspect
from collections.abc import Callable
from typing import ParamSpec

from windrel.report.case import Case
from windrel.report.writing import plain_values

P = ParamSpec("P")


def analysis(notebook: str) -> Callable[[Callable[P, Case]], Callable[P, Case]]:
    """Record the notebook and the parameters for the report, and make the results plain values."""

    def decorate(analyse: Callable[P, Case]) -> Callable[P, Case]:
        signature = inspect.signature(analyse)

        @functools.wraps(analyse)
        def recorded(*args: P.args, **kwargs: P.kwargs) -> Case:
            case = analyse(*args, **kwargs)
            given = signature.bind(*args, **kwargs)
            given.apply_defaults()
            case.notebook = notebook
            case.given = dict(given.arguments)
            case.results = plain_values(case.results)
            return case

        return recorded

    return decorate
