"""Charts in the workbook's style. Importing them switches that style on, as a lesson wants."""

import matplotlib as mpl

from windrel.report import style
from windrel.report.plots import *  # noqa: F403
from windrel.report.plots import __all__  # noqa: F401

mpl.rcParams.update(style.SETTINGS)
