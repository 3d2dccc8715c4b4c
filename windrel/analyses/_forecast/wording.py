"""The answer, headline and notes of a forecast."""

from collections.abc import Iterator

from windrel import words
from windrel.analyses._life_file import LifeFile
from windrel.arrays import Floats
from windrel.lifedata import significance, verdicts
from windrel.lifedata.prediction import FUTURES, Fleet, percentile, prediction_interval
from windrel.report.case import Case

METHOD = (
    "A Weibull distribution is fitted by maximum likelihood: one for each failure mode, as "
    "competing risks, if the file names them. Each running unit's chance of failing follows from "
    "its age, and the expected number is the sum of those chances at the best fit. The prediction "
    f"interval and the spares come from {FUTURES:,} simulated futures, each with its own posterior "
    "draw of the shape and scale, so they carry the uncertainty of the fit as well as chance. "
    "Replacements are taken not to fail within the time ahead, and no unit is retired early."
)
_NEGLIGIBLE_CHANCE = 0.05
_FAR_PAST_THE_OLDEST = 1.5


def answer(
    case: Case,
    data: LifeFile,
    units: int,
    expected: float,
    counts: Floats,
    ahead: float,
    confidence: float,
) -> None:
    """Say how many of the running units will fail, and how many spares to hold."""
    low, high = prediction_interval(counts, confidence)
    spares = percentile(counts, confidence)
    sure = f"{100 * confidence:g}%"
    case.answer = (
        f"Of the {words.counted(units, 'unit')} running in {data.name}, "
        f"{words.number(expected, 2)} are expected to fail in the next {_period(ahead, data.unit)} "
        f"({sure} prediction interval {low:,} to {high:,}). Hold {words.counted(spares, 'spare')} "
        f"for a {sure} chance of having enough."
    )
    case.headline = {
        "Failures expected": f"{words.number(expected, 2)} ({low:,} to {high:,})",
        "Spares to hold": f"{spares:,}",
        "Units running": f"{units:,}",
    }


def _period(ahead: float, unit: str | None) -> str:
    period = f"{ahead:,g} {unit or 'units of age'}"
    return {"1 years": "year", "1 units of age": "unit of age"}.get(period, period)


def doubts(data: LifeFile, fleet: Fleet, ahead: float) -> Iterator[str]:
    """Notes on what could make the forecast wrong."""
    if ahead == 1 and data.unit != "years":
        yield (
            "The time ahead is still 1, in the unit of the file's ages. Set ahead to the period "
            "that you plan for."
        )
    if (when_new := float(fleet.chances(ahead, age=0))) > _NEGLIGIBLE_CHANCE:
        yield (
            "Replacements are taken not to fail, but a new unit has a chance of "
            f"{words.percent(when_new)} in this time, so the count may be too low. Shorten ahead."
        )
    oldest = data.lives["time"].max()
    if fleet.age.max() + ahead > _FAR_PAST_THE_OLDEST * oldest:
        yield (
            f"The forecast reaches far past the oldest age seen, {data.age(oldest)}, so it is an "
            "extrapolation. Shorten ahead."
        )
    if len(fleet.fits) == 1 and not verdicts.one_weibull_fits(data.lives):
        yield (
            "One Weibull distribution does not fit these ages, so the forecast may be far off. "
            "Name their failure modes with mode_column."
        )
    if "group" in data.lives and significance.log_rank(data.lives)[1] < 0.05:
        yield (
            "The groups in group_column differ, and this forecast uses one distribution for all. "
            "Forecast each from a file of its own."
        )
