"""At what age a part should be replaced."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import astuple, dataclass

import numpy as np
import pandas as pd

from windrel import check, words
from windrel.analyses._life_file import (
    LifeFile,
    ReadingOptions,
    answer_by_group,
    axis_label,
    described,
    note_on_pooling,
    read_into,
    with_unit,
)
from windrel.analyses._maintenance import replacement_figures as figures
from windrel.lifedata import fitting, verdicts
from windrel.lifedata.ages import NoFit
from windrel.maintenance import Part, Policy
from windrel.report.case import Case
from windrel.tables.sources import TableSource

_LESSON_SHAPE, _LESSON_SCALE = 2.5, 10
_LESSON_COSTS = (1, 5)
_MOST_EXTRAPOLATION = 1.2  # Of the best age, over the oldest age seen.
_DRAWS = 200
_RESULTS = ["best_age", "best_cost_rate", "run_to_failure_cost_rate"]
Fits = Mapping[str, fitting.Fit]


@dataclass(frozen=True, eq=False)
class Replacement:
    """A part's costs, and its life: a shape and a scale where set, or else those of life data."""

    METHOD = (
        "The part is replaced correctively when it fails, or preventively at a fixed age, and the "
        "new one is as good as new. The best age has the least cost per unit of time in the long "
        "run, with a Weibull distribution for each failure mode, as competing risks."
    )

    shape: float | None
    scale: float | None
    planned_cost: float
    failure_cost: float
    source: TableSource | None
    options: ReadingOptions
    rng: np.random.Generator

    def is_changed(self) -> bool:
        """Whether any input differs from the lesson's."""
        has_life = self._has_set_life() or self.source is not None
        return has_life or not self._has_lesson_costs()

    def decide(self, case: Case, *, in_report: bool) -> str:
        """Add the results and exhibits to the case. Gives the answer."""
        case.results |= dict.fromkeys(_RESULTS)
        data = None if self.source is None else read_into(case, self.source, self.options)
        fits = self._fits(case, data) if data else {}
        if data and not fits and not (self.shape and self.scale):
            return f"No replacement age can be found from {data.name}."
        part = self._part(fits)
        policy = part.best_policy()
        case.results |= dict(zip(_RESULTS, astuple(policy), strict=True))
        unit = data.unit if data else check.text(self.options.time_unit)
        groups = verdicts.distinct_groups(data.lives) if data and not self._has_set_life() else {}
        caption = "The long-run cost of replacing at each age, or at failure if that comes first."
        is_shown = in_report and not groups
        case.figure("replacement", caption, figures.draw_costs, part, unit, in_report=is_shown)
        if not in_report:
            return ""

        case.notes += self._notes_on_defaults()
        if not (data and fits):
            shape, scale = self.shape or _LESSON_SHAPE, self.scale or _LESSON_SCALE
            name = f"a part of shape {shape:g} and scale {scale:,g}"
            return _answer(case, name, part, policy, unit, doubts="")
        case.later(self._add_uncertainty, case, list(fits.values()), unit, is_shown)
        if groups:
            return self._answer_by_group(case, data, groups)
        case.read += described(fits)
        case.notes += self._notes_on_the_fit(data, fits)
        doubts = " and ".join(_doubts(policy, fits, data.lives, unit))
        return _answer(case, f"the part in {data.name}", part, policy, unit, doubts)

    def _has_lesson_costs(self) -> bool:
        return (self.planned_cost, self.failure_cost) == _LESSON_COSTS

    def _has_set_life(self) -> bool:
        return bool(self.shape or self.scale)

    def _fits(self, case: Case, data: LifeFile) -> Fits:
        """A fit for each mode, unless a shape or scale is set; or else one, if any exists."""
        try:
            single = fitting.fit(data.lives)
        except NoFit as reason:
            case.notes.append(
                f"{data.name}: {reason} Set shape and scale to use a distribution of your own."
            )
            return {}
        modes = {} if self._has_set_life() else fitting.fit_modes(data.lives)
        return modes or {"all failures": single}

    def _part(self, fits: Fits) -> Part:
        shapes = [self.shape or fit.shape for fit in fits.values()] or [self.shape or _LESSON_SHAPE]
        scales = [self.scale or fit.scale for fit in fits.values()] or [self.scale or _LESSON_SCALE]
        return Part(shapes, scales, self.planned_cost, self.failure_cost)

    def _notes_on_the_fit(self, data: LifeFile, fits: Fits) -> Iterator[str]:
        if verdicts.distinct_groups(data.lives):
            yield (
                f"The groups in {data.name} differ, so one age may suit none of them. Unset shape "
                "and scale for an age for each."
            )
        else:
            yield from note_on_pooling(data)
        if len(fits) > 1:
            return
        if not verdicts.one_weibull_fits(data.lives):
            yield (
                f"One Weibull distribution does not fit {data.name}, so this age may be far off. "
                "Name its failure modes with mode_column, and leave shape and scale unset."
            )
        (fit,) = fits.values()
        in_use = [self.shape or fit.shape, self.scale or fit.scale]
        if not np.allclose(in_use, [fit.shape, fit.scale]):
            yield (
                f"The shape or scale that is set takes the place of the fit to {data.name}. Unset "
                "both to use the fit."
            )

    def _answer_by_group(self, case: Case, data: LifeFile, groups: dict[str, pd.DataFrame]) -> str:
        parts, rows = {}, {}
        sentences = dict.fromkeys(groups, "too few failures to find an age")
        headline = dict.fromkeys(groups, "cannot tell")
        for name, lives in groups.items():
            try:
                fits = fitting.competing_risks(lives)
            except NoFit:
                continue
            parts[name] = self._part(fits)
            policy = parts[name].best_policy()
            rows[name] = astuple(policy)
            case.read += described({f"{mode} of {name}": fit for mode, fit in fits.items()})
            doubts = list(_doubts(policy, fits, lives, data.unit))
            if len(fits) == 1 and not verdicts.one_weibull_fits(lives):
                doubts.append("one Weibull distribution does not fit it")
            if policy.age:
                headline[name] = f"replace at {data.age(policy.age)}"
                sentences[name] = f"{headline[name]}, which saves {words.percent(policy.saving)}"
            else:
                headline[name] = sentences[name] = "run to failure"
            if doubts:
                headline[name] += " (doubtful)"
                sentences[name] += " (doubtful)"
                case.notes.append(f"The answer for {name} is doubtful: {' and '.join(doubts)}.")
        table = pd.DataFrame(list(rows.values()), list(rows), _RESULTS, dtype=float)
        table = table.reindex(pd.Index(groups, name="group"))
        titles = [axis_label("Best age", data.unit), "Its cost rate", "Cost rate if run to failure"]
        view = table.set_axis(titles, axis=1).rename_axis("Group")
        caption = "Each group's best age. A dash marks a group that has none."
        case.table("groups", table, caption, view=view, digits=3)
        caption = "Each group's cost at each replacement age, against running it to failure."
        case.figure("groups", caption, figures.draw_groups, parts, data.unit)
        each = answer_by_group(case, sentences, headline)
        return f"The groups in {data.name} differ, so each has its own best age. {each}"

    def _notes_on_defaults(self) -> Iterator[str]:
        if self._has_lesson_costs():
            yield (
                "The costs are still the illustrative 1 and 5. Set planned_cost and failure_cost: "
                "their ratio sets the age."
            )
        if self.source is None and bool(self.shape) != bool(self.scale):
            name, value = ("scale", _LESSON_SCALE) if self.shape else ("shape", _LESSON_SHAPE)
            yield (
                f"The {name} is still the illustrative {value}. Set both shape and scale, or "
                "life_file."
            )

    def _add_uncertainty(
        self, case: Case, fits: Sequence[fitting.Fit], unit: str | None, in_report: bool
    ) -> None:
        draws = [fit.posterior_draws(_DRAWS, self.rng) for fit in fits]
        costs = self.planned_cost, self.failure_cost
        parts = [
            Part(shapes.clip(0.05, 1e6), scales.clip(1e-60, 1e60), *costs)
            for shapes, scales in np.transpose(draws, (2, 1, 0))
        ]
        ages = np.array([part.best_policy().age or np.inf for part in parts])
        low, high = np.quantile(ages, [0.05, 0.95], method="nearest")
        caption = (
            "Each faint curve is a posterior draw: a distribution that the data allow. Nine in ten "
            f"of their best ages lie from {words.number(low)} to {with_unit(high, unit)}."
        )
        if share_without := np.isinf(ages).mean():
            caption += f" {words.percent(share_without)} of them have no best age."
        until = 2 * min(fit.scale for fit in fits)
        draw = figures.draw_uncertain
        case.figure("uncertain_replacement", caption, draw, parts, until, unit, in_report=in_report)


def _doubts(policy: Policy, fits: Fits, lives: pd.DataFrame, unit: str | None) -> Iterator[str]:
    """Why a best age that comes from a fit may be wrong."""
    if not policy.age:
        return
    oldest = lives["time"].max()
    if policy.age > _MOST_EXTRAPOLATION * oldest:
        reached = with_unit(oldest, unit)
        yield f"it lies far outside the data, in which no unit is older than {reached}"
    if verdicts.WEARS_OUT not in map(verdicts.hazard_trend, fits.values()):
        yield "the shape may be 1, and then preventive replacement saves nothing"


def _answer(
    case: Case, name: str, part: Part, policy: Policy, unit: str | None, doubts: str
) -> str:
    if not policy.age:
        case.headline["Best age"] = "none"
        if np.max(part.shapes) <= 1:
            return f"Run {name} to failure: a new part is no safer than an old one."
        return f"Run {name} to failure: preventive replacement saves nothing at these costs."
    age = with_unit(policy.age, unit)
    saving = words.percent(policy.saving)
    case.headline["Best age"] = f"{age} (doubtful)" if doubts else age
    case.headline["Saving"] = saving
    advice = (
        f"Replace {name} at the age of {age}, which costs {saving} less than running it to failure"
    )
    if not doubts:
        return f"{advice}."
    case.notes.append(
        f"The best age is doubtful: {doubts}. Only more or older units in life_file can settle it."
    )
    return f"{advice}; but {doubts}."
