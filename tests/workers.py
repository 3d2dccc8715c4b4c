"""A pytest plugin that shares the tests among the cores, where pytest-xdist is installed."""

import importlib.util


def pytest_load_initial_conftests(args):
    if importlib.util.find_spec("xdist"):
        args[:0] = ["-n", "auto", "--maxprocesses", "4", "--dist", "loadgroup"]
