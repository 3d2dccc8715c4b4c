"""The one error that a user is meant to see."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """A parameter or file that cannot be used. The message names the cause."""

    def _render_traceback_(self) -> list[str]:
        # IPython shows this in place of a traceback through code that is not at fault.
        return [f"{type(self).__name__}: {self}"]


class TooLarge(InputError):
    """Sound input that is past a stated limit."""


def nearest(name: str, known: Iterable[str]) -> str:
    """A sentence that suggests the known name most like `name`, or nothing."""
    by_case = {option.casefold(): option for option in known}
    close = difflib.get_close_matches(name.casefold(), by_case, n=1, cutoff=0.5)
    return f" Did you mean '{by_case[close[0]]}'?" if close else ""


def listed(names: Iterable[object], most: int = 12) -> str:
    """Names for a message, cut short where they are many."""
    texts = [f"'{name}'" for name in names]
    more = f" and {len(texts) - most} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + more
