"""What only a released notebook, or a user's own, needs."""

import os
from collections.abc import Iterable
from pathlib import Path

from windrel import check


def files_named(values: Iterable[object]) -> list[Path]:
    """The files that these values name, which the results must not replace.

    An analysis says what it read. A notebook that reads for itself does not, so its variables
    have to tell.
    """
    names = []
    for value in list(values):
        for part in value if isinstance(value, list | tuple) else [value]:
            if isinstance(part, str | Path):
                names += [str(part).strip(), *check.texts(part)]
    return [Path(name) for name in map(os.path.expanduser, names) if os.path.isfile(name)]  # noqa: PTH113
