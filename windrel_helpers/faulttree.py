"""Keeps `import windrel_helpers.faulttree` working. The code is in `windrel.faulttree`."""

from windrel.faulttree import *  # noqa: F403
from windrel.faulttree import __all__  # noqa: F401
