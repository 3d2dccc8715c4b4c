"""The own case of notebook 02: the hours that a diagnostic system saves."""

from collections.abc import Sequence

import numpy as np

from windrel import check, words
from windrel.analyses._decorator import analysis
from windrel.analyses._diagnostics import figures, models
from windrel.analyses._stop_rates import YEAR, Rates, checked_rates, left_at_default
from windrel.report.case import Case

_PUBLISHED = {
    "lam": 0.00022831, "mu": 0.5, "lam1": 0.0004566, "mu1": 0.45, "lam2": 0.0001141, "mu2": 0.25,
}  # fmt: skip
# These three defaults are illustrative.
_OUTLAY_START = (1.2, 1.0, 1.0)
_OUTLAY_PER_YEAR = (0.6, 1.0, 1.4)
_SIGNALLED_SHARE = 0.8
_METHOD = (
    "The plant is one machine that moves between states at constant rates (a Markov chain), "
    "solved exactly. The worth of diagnostics comes from one set of stops, in which a signalled "
    "fault goes straight to repair and any other first waits to be found. Models A (scheduled and "
    "unscheduled stops), B (hidden faults too, with weighted rates) and C (scheduled stops only) "
    "are those of Duer et al., Energies 15, 3583 (2022). They count different stops, so they are "
    "no fair comparison of designs. A year is 8,760 hours."
)
_READ = (
    "No file was read. The inputs are six rates per hour, taken as exact, so the answer is as "
    "sure as they are."
)


@analysis("02")
def diagnostics(
    *,
    lam: float = _PUBLISHED["lam"],
    mu: float = _PUBLISHED["mu"],
    lam1: float = _PUBLISHED["lam1"],
    mu1: float = _PUBLISHED["mu1"],
    lam2: float = _PUBLISHED["lam2"],
    mu2: float = _PUBLISHED["mu2"],
    horizon_h: float = YEAR,
    outlay_start: Sequence[float] = _OUTLAY_START,
    outlay_per_year: Sequence[float] = _OUTLAY_PER_YEAR,
    signalled_share: float = _SIGNALLED_SHARE,
) -> Case:
    """The downtime that diagnostics save, and the availability of models A, B and C.

    Scheduled stops come at the rate `lam` and end at `mu`. Faults come at `lam1` and are repaired
    at `mu1`. Diagnostics catch the `signalled_share` of them at once, and the rest are found at
    `mu2`. All rates are per hour, and default to those of Duer et al., Energies 15, 3583 (2022).

    The other parameters reach only that paper's models. `lam2` is model B's rate of hidden faults,
    and `horizon_h` is where the curves end. The outlay, by which the quality function divides the
    availability, is `outlay_start` + `outlay_per_year` × years, with a number each for A, B and C.

    The results are the steady availabilities `kg_a`, `kg_b` and `kg_c`. The table `availability`
    has their curves.
    """
    rates = checked_rates(lam=lam, mu=mu, lam1=lam1, mu1=mu1, lam2=lam2, mu2=mu2)
    horizon_h = check.number("horizon_h", horizon_h, above=0)
    outlay = (
        tuple(check.numbers("outlay_start", outlay_start, count=3, above=0)),
        tuple(check.numbers("outlay_per_year", outlay_per_year, count=3, at_least=0)),
    )
    share = check.number("signalled_share", signalled_share, at_least=0, at_most=1)
    published = models.published_models(rates)
    kg = {name: models.steady_kg(model) for name, model in published.items()}
    lost_without = models.hours_a_year(models.like_for_like(rates, 0)).sum()
    lost_with = models.hours_a_year(models.like_for_like(rates, share)).sum()
    # With no gain, the difference is a rounding error of either sign.
    saved = words.number(abs(lost_without - lost_with))

    case = Case("What diagnostics are worth", read=[_READ], method=_METHOD)
    has_own_outlay = outlay != (_OUTLAY_START, _OUTLAY_PER_YEAR)
    has_example_plant = (rates, horizon_h, share) == (_PUBLISHED, YEAR, _SIGNALLED_SHARE)
    case.example = has_example_plant and not has_own_outlay
    case.results = {"kg_a": kg["A"], "kg_b": kg["B"], "kg_c": kg["C"]}
    subject = "the paper's plant" if rates == _PUBLISHED else "a plant with these rates"
    a, b, c = (words.percent(kg[name]) for name in "ABC")
    case.answer = (
        f"Diagnostics that catch {100 * share:g}% of faults save {subject} {saved} hours a year: "
        f"it is stopped for {words.number(lost_with)} hours in place of "
        f"{words.number(lost_without)}. Its availability is {a} by model A, {b} by B and {c} by C."
    )
    case.headline = {
        "Saved a year": f"{saved} h",
        "Still lost a year": f"{words.number(lost_with)} h",
        "Availability with these diagnostics": words.percent(1 - lost_with / YEAR),
    }
    if unchanged := left_at_default(rates, _PUBLISHED):
        case.notes.append(
            f"Still at the default, from a published plant: {unchanged} per hour. The saving "
            "hangs most on lam1 and mu2."
        )
    caption = "The same stops with no diagnostics, with these, and with perfect ones."
    title = f"Catching {100 * share:g}% of faults saves {saved} hours a year"
    case.figure("like_for_like", caption, figures.like_for_like, rates, share, title)
    case.later(_add_published_models, case, rates, horizon_h, outlay, has_own_outlay)
    return case


def _add_published_models(
    case: Case,
    rates: Rates,
    horizon_h: float,
    outlay: tuple[Sequence[float], Sequence[float]],
    has_own_outlay: bool,
) -> None:
    published = models.published_models(rates)
    curves = models.kg_over(np.linspace(0, horizon_h, 366), published)
    case.table("availability", curves)
    caption = "The three models. C loses least only because it leaves stops out."
    case.figure("downtime", caption, figures.downtime, published)
    caption = "Availability in each model, from a start in running order."
    case.figure("availability", caption, figures.availability, published, horizon_h)
    caption = "Availability for each unit of the outlay that was given."
    fc = models.quality(curves, *outlay)
    case.figure("quality", caption, figures.quality, fc, in_report=has_own_outlay)
