"""Where a table comes from: a file, or a DataFrame that stands in for one."""

import os
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from windrel import check
from windrel.errors import InputError
from windrel.tables.encoding import read_bytes

# What a user may give, and what it is once checked.
TableInput = str | os.PathLike[str] | pd.DataFrame
TableSource = Path | pd.DataFrame
FRAME_NAME = "the DataFrame"


def checked(parameter: str, value: object, default: Any = None) -> Any:
    """A DataFrame as it is, or an existing path; `default` for a blank."""
    if isinstance(value, pd.DataFrame):
        return value
    if isinstance(value, pd.Series | np.ndarray | dict):
        raise InputError(
            f"{parameter} takes a file's name or a DataFrame, not this {type(value).__name__}. "
            "Make a DataFrame of it, with a name for each column."
        )
    return check.path(parameter, value, default)


def content_of(source: TableInput) -> bytes:
    """A file's bytes. A DataFrame becomes CSV, so that it is read by the same rules."""
    if isinstance(source, pd.DataFrame):
        return source.to_csv(index=any(source.index.names), lineterminator="\n").encode()
    return read_bytes(Path(source))


def full_name(source: TableInput) -> str:
    """How a message names the source."""
    return FRAME_NAME if isinstance(source, pd.DataFrame) else str(Path(source))


def short_name(source: TableInput) -> str:
    """How an answer names the source."""
    return FRAME_NAME if isinstance(source, pd.DataFrame) else Path(os.path.abspath(source)).name  # noqa: PTH100


def paths_among(*sources: object) -> list[Path]:
    """Those of the checked sources that lie on disk, for `Case.inputs`."""
    return [source for source in sources if isinstance(source, Path)]
