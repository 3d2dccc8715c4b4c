"""The figures, tables and panel on whether a part wears out."""

import pandas as pd

from windrel.analyses._life_file import LifeFile, axis_label
from windrel.lifedata import figures, fitting, verdicts
from windrel.lifedata.kaplan_meier import kaplan_meier
from windrel.lifedata.weibull import WeibullFit
from windrel.report.case import Case

_MOST_ROWS_UNDER_SLIDERS = 5000
_COLUMNS = ["failures", "shape", "scale", "b10"]


def add(
    case: Case,
    data: LifeFile,
    fit: WeibullFit | None,
    intervals: pd.DataFrame | None,
    confidence: float,
) -> None:
    """Add them all, in the order of the report."""
    lives = data.lives
    x = axis_label("age", data.unit)
    modes = fitting.fit_modes(lives)
    caption = (
        "The share still running at each age. A distribution that fits stays close to the grey "
        "estimate, which assumes none."
    )
    case.figure("reliability", caption, figures.draw_reliability, lives, fit, modes, confidence, x)
    if modes:
        rows = {mode: _row(one.failures, one) for mode, one in modes.items()}
        _add_fits(case, "mode", rows)
    if groups := fitting.groups_of(lives):
        rows = {
            name: _row(fitting.count_failures(group), fitting.fit_or_none(group))
            for name, group in groups.items()
        }
        _add_fits(case, "group", rows)
        caption = "Each group on one probability plot."
        case.figure("groups", caption, figures.draw_groups, groups, confidence, x)
    if fit and intervals is not None:
        caption = (
            "Failures of a true Weibull distribution fall along the line. A clear bend suggests a "
            "second failure mode."
        )
        plotted = lives, fit, confidence, x
        case.figure("probability_plot", caption, figures.draw_probability_plot, *plotted)
        is_sound = case.results["verdict"] != verdicts.MISFIT
        _add_intervals(case, fit, intervals, confidence, in_report=is_sound)
    case.figure("lives", "The data as they were read.", figures.draw_lives, lives, x)
    case.table("kaplan_meier", kaplan_meier(**fitting.age_columns(lives), confidence=confidence))
    if fit and "after" not in lives and len(lives) < _MOST_ROWS_UNDER_SLIDERS:
        case.panel(figures.fit_by_hand, lives, fit, x)


def _row(failures: float, fit: fitting.Fit | None) -> dict[str, float]:
    if fit is None:
        return {"failures": int(failures)}
    return {"failures": int(failures), "shape": fit.shape, "scale": fit.scale, "b10": fit.life()}


def _add_fits(case: Case, kind: str, rows: dict[str, dict[str, float]]) -> None:
    table = pd.DataFrame(list(rows.values()), pd.Index(rows, name=kind), _COLUMNS)
    view = table.rename(columns=str.capitalize).rename_axis(kind.capitalize())
    caption = (
        f"A distribution for each {kind}. A shape above 1 is a rising hazard; B10 is in the unit "
        "of the ages."
    )
    case.table(f"{kind}s", table, caption, view=view, digits=3)


def _add_intervals(
    case: Case, fit: WeibullFit, intervals: pd.DataFrame, confidence: float, *, in_report: bool
) -> None:
    if in_report:
        view = intervals.iloc[:, :3].rename(columns=str.capitalize).rename_axis("Quantity")
        caption = f"The fitted distribution, with {100 * confidence:g}% intervals."
        case.table("intervals", intervals, caption, view=view, digits=3)
    else:
        case.table("intervals", intervals)
    caption = "Shapes for which the curve is above the dashed line fit the data."
    draw = figures.draw_profile_likelihood
    case.figure(
        "profile_likelihood", caption, draw, fit, intervals, confidence, in_report=in_report
    )
