"""The programme as a Report."""

import math

import numpy as np

from fleetdash.analyses.json_values import strict_json
from fleetdash.analyses.programme.one_check.analysis import Programme, required_ready
from fleetdash.analyses.programme.one_check.scenario import ProgrammeScenario
from fleetdash.arrays import IntArray
from fleetdash.phrases import amount, as_given, chance, counted, figure, percent, rounded_down, rounded_up
from fleetdash.reports.chart import MOST_ROWS_AT_A_GLANCE
from fleetdash.reports.forecast.words import METHOD_NAMES
from fleetdash.reports.programme.one_check.charts import programme_charts
from fleetdash.reports.report import Column, KeyFigure, Point, Report, ReportTable

# For each aim in turn, what a better plan would do.
AIMS = (
    "flies more of the hours",
    "has more aircraft ready",
    "keeps more hours for the end",
    "leaves fewer hours unused at checks",
)
PARKED_SHARE = 0.1  # of the most that one aircraft flies in a period
METHOD = r"""
**Rules.** In each period an aircraft flies or is in the hangar. It never flies beyond its remaining hours. A check
takes a slot for consecutive periods, and then sets the remaining hours to the life after a check. An aircraft with no
hours left waits, and is not ready.

**Aims, in order.** Fly the required hours; hold the required number ready; keep the hours in hand at the end; throw
away the least life at checks; and keep each aircraft's flying steady.

**The search** counts aircraft rather than naming them, since after a check they are all alike. HiGHS finds how many
checks to begin in each period, one aim after another, and whoever has been out longest goes in first. No plan can beat
that count, so a plan that meets it is proven best on the first four aims. The hours are then shared as evenly as those
aims allow. Work is limited by its amount and not by the clock, so the same inputs give the same plan. A separate
checker walks every plan through the rules before it is shown.

**Flying all aircraft equally** (even flying) shares the hours equally among the aircraft that can fly. Each enters
the hangar once it has run out and a slot is free.

**Risk.** Lives are drawn from the forecasts. An aircraft that reaches a limit before its first check is removed, and
takes a slot that the plan leaves free, or else waits for its own. The life after a check, and typed hours, are taken as
certain, and a check is taken to renew every limited parameter.
"""


def report(result: Programme) -> Report:
    lives, found, fleet = result.forecast, result.best.found, result.inputs.fleet
    unit = lives.data.readings.time_unit if lives else "h"
    ready, required = found.ready.sum(axis=0), required_ready(fleet)
    short = found.aims.shortfall
    figures = [
        KeyFigure(
            "Flying not done",
            _hours(short, unit),
            f"if all fly equally: {_hours(result.even.aims.shortfall, unit)}",
            "risk" if short else None,
        ),
        KeyFigure(
            "Fewest aircraft ready",
            f"{ready.min()} of {len(fleet.remaining)}",
            f"if all fly equally: {result.even.ready.sum(axis=0).min()}",
            "warning" if (ready < required).any() else None,
        ),
        KeyFigure(
            "Life unused at checks",
            _hours(found.aims.thrown_away, unit),
            f"at {counted(int(found.plan.starts.sum()), 'check')}",
        ),
        KeyFigure(
            "Fleet's life left at the end",
            _left(found.remaining[:, -1].sum(), unit),
            f"today: {_left(found.remaining[:, 0].sum(), unit)}",
        ),
    ]
    source = (
        f" From {lives.data.title}. {METHOD_NAMES[result.scenario.method]}, γ = {percent(result.scenario.gamma)}."
        if lives
        else ""
    )
    months = result.scenario.months
    proven = " This plan is proven best." if result.best.open_aim is None else ""
    return Report(
        title="Flying and hangar programme",
        answer=_answer(result, unit),
        points=_points(result, unit),
        basis=f"{len(fleet.remaining)} aircraft, {months[0]} to {months[-1]}.{source}{proven}",
        figures=figures,
        lead="chart-ready" if len(fleet.remaining) > MOST_ROWS_AT_A_GLANCE else "",
        charts=programme_charts(result, unit),
        tables=[_plan(result, unit), _periods(result, unit), *_by_gamma(result, unit)],
        caution=" ".join(
            filter(
                None,
                [
                    _gap(result, unit),
                    _drain(result),
                    _parked(result, unit),
                    result.caution,
                ],
            )
        ),
        notes=result.notes,
        method=METHOD,
        synthetic=bool(lives and lives.data.readings.synthetic),
    )


def _hours(hours: float, unit: str) -> str:
    return amount(hours, unit, 2 if hours < 100 else 3)


def _left(hours: float, unit: str) -> str:
    return amount(rounded_down(hours, 3), unit)


def _answer(result: Programme, unit: str) -> str:
    """It names the first aim that is missed."""
    aims, total = result.best.found.aims, f"{as_given(result.inputs.fleet.demand.sum())} {unit}"
    if aims.shortfall:
        return f"This plan falls {_hours(aims.shortfall, unit)} short of the {total} asked for."
    if aims.unready:
        return f"This plan flies all {total}, but has too few aircraft ready in {_months_short(result)}."
    if aims.short_in_hand:
        return f"This plan flies all {total}, but keeps too few hours for the end."
    return f"This plan flies all {total} asked for."


def _months_short(result: Programme) -> str:
    return counted(int((_lacking(result) > 0).sum()), "month")


def _lacking(result: Programme) -> IntArray:
    """Ready aircraft, by month."""
    return np.maximum(result.inputs.fleet.min_ready - result.best.found.ready.sum(axis=0), 0)


def _points(result: Programme, unit: str) -> list[Point]:
    aims, points = result.best.found.aims, []
    if aims.unready:
        most = _lacking(result).max()
        points.append(
            Point(f"Too few aircraft are ready in {_months_short(result)}: {most} too few at worst.", risk="warning")
        )
    if aims.short_in_hand:
        short = _hours(aims.short_in_hand, unit)
        points.append(Point(f"It ends {short} short of the hours to keep for the end.", risk="warning"))
    sentences = [result.overasked, _against_even_flying(result, unit), _one_more_slot(result, unit)]
    if risk := result.risk:
        removals = figure(round(risk.removals, 1 if risk.removals < 10 else 0))
        noun = "removal" if removals == "1" else "removals"
        sentences.append(f"Expect about {removals} unplanned {noun}, where a limit is reached before the check.")
    return points + [Point(sentence) for sentence in sentences if sentence]


def _against_even_flying(result: Programme, unit: str) -> str:
    ours, even = result.best.found.aims, result.even.aims
    if even.shortfall > ours.shortfall:
        outcome = f"fall {_hours(even.shortfall, unit)} short"
    elif even.unready > ours.unready:
        outcome = "fly as much, but with fewer aircraft ready"
    elif even.short_in_hand > ours.short_in_hand:
        outcome = "fly as much, but keep fewer hours for the end"
    else:
        outcome = "do as well"
    return f"Flying all aircraft equally would {outcome}."


def _one_more_slot(result: Programme, unit: str) -> str:
    """A gain is claimed only beyond what any plan could do without the slot."""
    if (more := result.one_more_slot) is None:
        return ""
    best = result.best
    for aim in (0, 1):
        gain = round(best.floor(aim) - more.found.aims[aim], 2)
        if gain > 0:
            is_exact = best.is_settled(aim) and more.is_settled(aim)
            if aim == 0:
                hours = _hours(gain, unit) if is_exact else f"at least {amount(rounded_down(gain, 2), unit)}"
                return f"One more hangar slot would let the fleet fly {hours} more."
            months = counted(math.ceil(gain), "month")
            if not is_exact:
                months = f"at least {months}"
            return f"One more hangar slot would be worth one more aircraft ready for {months}."
        if not (best.is_settled(aim) and more.is_settled(aim)):
            return ""
    if best.found.aims.shortfall:
        return "One more hangar slot would not let the fleet fly more."
    return "One more hangar slot would not keep more aircraft ready."


def _gap(result: Programme, unit: str) -> str:
    if (aim := result.best.open_aim) is None:
        return ""
    if result.is_provisional:
        return "The search goes on, and may find a better plan."
    words = f"This plan is not proven best: there may be one that {AIMS[aim]}"
    if result.best.bound <= 0:
        return f"{words}."
    gain = rounded_up(result.best.found.aims[aim] - result.best.bound)
    most = f"one aircraft for {counted(math.ceil(gain), 'month')}" if aim == 1 else amount(gain, unit)
    return f"{words}, by at most {most}."


def _drain(result: Programme) -> str:
    first, last = result.best.found.remaining[:, [0, -1]].sum(axis=0)
    if result.inputs.fleet.in_hand or last >= first / 2:
        return ""
    return (
        f"It uses up over half of the fleet's hours. To keep some, set “{ProgrammeScenario.title_of('hours_in_hand')}”."
    )


def _parked(result: Programme, unit: str) -> str:
    """By the rules an aircraft with an hour left is ready, and a plan will make use of that."""
    found, fleet = result.best.found, result.inputs.fleet
    little = PARKED_SHARE * fleet.most_hours
    able = (found.ready & (found.remaining[:, :-1] >= little)).sum(axis=0)
    months = int((able < np.minimum(found.ready.sum(axis=0), fleet.min_ready)).sum())
    words = f"In {counted(months, 'month')}, aircraft with under {amount(little, unit)} left are counted as ready"
    if not months or fleet.ready_hours:
        return ""
    return f"{words}. To forbid that, set “{ProgrammeScenario.title_of('ready_hours')}”."


def _plan(result: Programme, unit: str) -> ReportTable:
    found, months = result.best.found, result.scenario.months
    rows = [
        {"aircraft": name, "first": left[0], "last": left[-1]}
        | {f"m{period}": "check" if is_in[period] else hours[period] for period in range(len(months))}
        for name, hours, is_in, left in zip(
            result.inputs.names, found.plan.hours, found.in_check, found.remaining, strict=True
        )
    ]
    columns = [Column("aircraft", "Aircraft", "text"), Column("first", "Life left today", "left", 4)]
    columns += [
        *(Column(f"m{period}", month) for period, month in enumerate(months)),
        Column("last", "Life left at the end", "left", 4),
    ]
    return ReportTable("plan", f"Who flies how much ({unit})", columns, strict_json(rows))


def _periods(result: Programme, unit: str) -> ReportTable:
    found, even, risk = result.best.found, result.even, result.risk
    values = {
        Column("month", "Month", "text"): result.scenario.months,
        Column("required", f"Required ({unit})"): result.inputs.fleet.demand,
        Column("flown", f"Flown ({unit})"): found.plan.hours.sum(axis=0),
        Column("in_check", "In check", "count"): found.in_check.sum(axis=0),
        Column("ready", "Ready", "count"): found.ready.sum(axis=0),
        **({Column("holds", "Chance that enough are ready", "chance"): risk.holds} if risk else {}),
        Column("even_flown", f"Flown if all fly equally ({unit})", digits=3): even.plan.hours.sum(axis=0),
        Column("even_ready", "Ready if all fly equally", "count"): even.ready.sum(axis=0),
    }
    rows = [{column.key: each[period] for column, each in values.items()} for period in range(result.scenario.periods)]
    return ReportTable("periods", "Month by month", list(values), strict_json(rows))


def _by_gamma(result: Programme, unit: str) -> list[ReportTable]:
    columns = [
        Column("gamma", "Planned with confidence γ", "text"),
        Column("shortfall", f"Flying not done ({unit})"),
        Column("checks", "Checks", "count"),
        Column("removals", "Unplanned removals", digits=2),
        Column("holds", "Chance of enough ready, in the worst month", "text"),
    ]
    rows = [
        {"gamma": percent(each.gamma), "shortfall": each.found.aims.shortfall, "checks": each.found.plan.starts.sum()}
        | {"removals": each.risk.removals, "holds": chance(float(each.risk.holds.min()))}
        for each in result.by_gamma
    ]
    caption = "A higher γ brings checks forward and removals down. The other plans had a shorter search."
    return [
        ReportTable("gammas", "What planning with more confidence would change", columns, strict_json(rows), caption)
    ] * bool(rows)
