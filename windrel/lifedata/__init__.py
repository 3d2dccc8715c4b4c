"""Life data: ages at failure, exact or between inspections, beside units that have not failed.

`reading` turns a user's table into a frame of life data. `weibull` and `kaplan_meier` estimate from
its columns, and `fitting` from the frame. `significance` has the statistical tests, `verdicts` what
is concluded from them, `prediction` the failures to come, and `figures` the pictures.
"""
