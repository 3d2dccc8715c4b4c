"""What a notebook gets as `lifedata`. Most of these take the frame that `read_lifetimes` gives."""

from windrel.lifedata.fitting import ages, as_inspections, fit, fit_modes
from windrel.lifedata.significance import log_rank, one_weibull_p_value
from windrel.lifedata.verdicts import cautions

one_law_p_value = one_weibull_p_value  # The name under which it was released.

__all__ = [
    "ages",
    "as_inspections",
    "cautions",
    "fit",
    "fit_modes",
    "log_rank",
    "one_law_p_value",
    "one_weibull_p_value",
]
