"""The programme as a Report."""

import numpy as np

from fleetdash.analyses.json_values import strict_json
from fleetdash.analyses.programme.analysis import Programme, required_ready
from fleetdash.phrases import amount, chance, counted, figure, percent
from fleetdash.reports.forecast.words import METHOD_NAMES
from fleetdash.reports.programme.charts import programme_charts
from fleetdash.reports.report import Column, KeyFigure, Report, ReportTable

AIMS = ("the shortfall", "the lack of ready aircraft", "the lack of hours in hand", "the life thrown away")
PARKED_SHARE = 0.1  # of the most that one aircraft flies in a period
METHOD = r"""
**Rules.** In each period an aircraft flies or is in the hangar. It never flies beyond its remaining hours. A check
takes a slot for consecutive periods, and then sets the remaining hours to the life after a check. An aircraft with no
hours left waits, and is not ready.

**Aims, in order.** Fly the required hours; hold the required number ready; keep the hours in hand at the end; throw
away the least life at checks; and keep each aircraft's flying steady.

**The search** staggers the checks in many ways, and shares out the hours for each by linear programming. HiGHS then
improves the best, a few aircraft at a time or whole, until it is proven best on the first four aims or time is up.
A separate checker walks every plan through the rules before it is shown.

**Even flying** shares the hours equally among the aircraft that can fly. Each enters the hangar once it has run out and
a slot is free.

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
            "Not flown",
            amount(short, unit),
            f"even flying: {amount(result.even.aims.shortfall, unit)}",
            "risk" if short else None,
        ),
        KeyFigure(
            "Fewest ready",
            f"{ready.min()} of {len(fleet.remaining)}",
            f"even flying: {result.even.ready.sum(axis=0).min()}",
            "warning" if (ready < required).any() else None,
        ),
        KeyFigure(
            "Life thrown away",
            amount(found.aims.thrown_away, unit),
            f"at {counted(int(found.plan.starts.sum()), 'check')}",
        ),
        KeyFigure(
            "In hand at the end",
            amount(found.remaining[:, -1].sum(), unit),
            f"today: {amount(found.remaining[:, 0].sum(), unit)}",
        ),
    ]
    source = (
        f" From {lives.data.title}. {METHOD_NAMES[result.scenario.method]}, γ = {percent(result.scenario.gamma)}."
        if lives
        else ""
    )
    months = result.scenario.months
    return Report(
        title="Flying and hangar programme",
        answer=" ".join(filter(None, _answer(result, unit))),
        basis=f"{len(fleet.remaining)} aircraft, {months[0]} to {months[-1]}.{source}",
        figures=figures,
        charts=programme_charts(result, unit),
        tables=[_plan(result, unit), _periods(result, unit), *_by_gamma(result, unit)],
        caution=" ".join(
            filter(
                None,
                [
                    _proof(result, unit),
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


def _answer(result: Programme, unit: str) -> list[str]:
    aims, even, total = (
        result.best.found.aims,
        result.even.aims.shortfall,
        amount(result.inputs.fleet.demand.sum(), unit),
    )
    flown = f"falls {amount(aims.shortfall, unit)} short of {total}" if aims.shortfall else f"flies all {total}"
    habit = f"would fall {amount(even, unit)} short" if even > aims.shortfall else "would do the same"
    words = [f"This plan {flown}; even flying {habit}."]
    words += [f"Readiness falls short by {figure(aims.unready)} aircraft-months."] * bool(aims.unready)
    words += [f"It ends {amount(aims.short_in_hand, unit)} short of the hours to keep in hand."] * bool(
        aims.short_in_hand
    )
    words.append(result.overasked)
    if more := result.one_more_slot:
        hours, ready = aims.shortfall - more.aims.shortfall, aims.unready - more.aims.unready
        gain = (
            amount(hours, unit)
            if hours > 0
            else f"{figure(ready)} aircraft-months"
            if ready > 0
            else "nothing that we found"
        )
        words.append(f"One more slot would buy {gain}.")
    if risk := result.risk:
        words.append(f"Expect {figure(round(risk.removals, 1))} unplanned removals.")
    return words


def _proof(result: Programme, unit: str) -> str:
    if (aim := result.best.open_aim) is None:
        return "This plan is proven best."
    value, bound = (
        amount(each, "aircraft-months" if aim == 1 else unit)
        for each in (result.best.found.aims[aim], result.best.bound)
    )
    return f"This plan is not proven best: {AIMS[aim]} is {value}, and no plan's can be below {bound}."


def _drain(result: Programme) -> str:
    first, last = result.best.found.remaining[:, [0, -1]].sum(axis=0)
    return "It drains the fleet: set the hours to keep in hand." * bool(
        not result.inputs.fleet.in_hand and last < first / 2
    )


def _parked(result: Programme, unit: str) -> str:
    """By the rules an aircraft with an hour left is ready, and a plan will make use of that."""
    found, fleet = result.best.found, result.inputs.fleet
    little = PARKED_SHARE * fleet.most_hours
    able = (found.ready & (found.remaining[:, :-1] >= little)).sum(axis=0)
    months = int((able < np.minimum(found.ready.sum(axis=0), fleet.min_ready)).sum())
    words = f"In {counted(months, 'month')}, the number ready rests on aircraft with under {amount(little, unit)} left"
    return f"{words}: set the hours that ready needs." * bool(months and not fleet.ready_hours)


def _plan(result: Programme, unit: str) -> ReportTable:
    found, months = result.best.found, result.scenario.months
    rows = [
        {"aircraft": name, "first": left[0], "last": left[-1]}
        | {f"m{period}": "check" if is_in[period] else hours[period] for period in range(len(months))}
        for name, hours, is_in, left in zip(
            result.inputs.names, found.plan.hours, found.in_check, found.remaining, strict=True
        )
    ]
    columns = [Column("aircraft", "Aircraft", "text"), Column("first", "Left today")]
    columns += [
        *(Column(f"m{period}", month) for period, month in enumerate(months)),
        Column("last", "Left at the end"),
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
        **({Column("holds", "Chance that enough are", "chance"): risk.holds} if risk else {}),
        Column("even_flown", f"Flown evenly ({unit})"): even.plan.hours.sum(axis=0),
        Column("even_ready", "Ready then", "count"): even.ready.sum(axis=0),
    }
    rows = [{column.key: each[period] for column, each in values.items()} for period in range(result.scenario.periods)]
    return ReportTable("periods", "Month by month", list(values), strict_json(rows))


def _by_gamma(result: Programme, unit: str) -> list[ReportTable]:
    columns = [
        Column("gamma", "Planned at γ", "text"),
        Column("shortfall", f"Not flown ({unit})"),
        Column("checks", "Checks", "count"),
        Column("removals", "Unplanned removals", digits=2),
        Column("holds", "Readiness holds in the worst month", "text"),
    ]
    rows = [
        {"gamma": percent(each.gamma), "shortfall": each.found.aims.shortfall, "checks": each.found.plan.starts.sum()}
        | {"removals": each.risk.removals, "holds": chance(float(each.risk.holds.min()))}
        for each in result.by_gamma
    ]
    caption = "A higher γ brings checks forward and removals down. The other plans had a shorter search."
    return [ReportTable("gammas", "What the confidence buys", columns, strict_json(rows), caption)] * bool(rows)
