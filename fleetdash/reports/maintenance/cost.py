"""Wear and spares as a Report. It leads with the exact method; the paper's stands beside it on request."""

from fleetdash.analyses.json_values import strict_json
from fleetdash.analyses.maintenance.cost import WearCost
from fleetdash.phrases import amount, as_given, chance, counted, figure, percent
from fleetdash.reports.maintenance.cost_charts import wear_charts
from fleetdash.reports.maintenance.policy import SOURCE
from fleetdash.reports.report import Column, KeyFigure, Point, Report, ReportTable

METHOD = (
    r"""
**The model.** In each step a part gains 0, 1, 2, … units of damage, with chances set by its age band. Damage adds up.
When it reaches the last level the part is replaced by a new one, which resets both damage and age. Where rates are
given, any number of events may fall in one step and their damage adds up (a compound Poisson law).

**The exact method** carries (damage, age) as the state. A position needs $k$ or more spares if its first failure and
$k - 1$ lives of new parts fit into the horizon. The fleet's distribution is the convolution of its positions', and the
stock is its quantile at the service level.

**The paper's method** applies the bands in reverse order, and restarts roughly at the first replacement. With chances
given, the two methods agree within the first band and part after it. The paper turns a rate $\lambda$ into a chance by
$p = 1 - e^{-\lambda t}$ (eq. 8), which allows one event in a step of $t$ hours.

**Replacing early.** At each inspection the best rule takes the cheaper of keeping the part and paying for a planned
replacement, by backward induction from the horizon. Nothing after the horizon counts.

**From records,** the chances are maximum-likelihood estimates. Where several steps pass between inspections, or a
damaged part fails, a case is shared among the ways it could have happened. The true chances may differ
from the estimates, and for all parts at once. So the stock, the chance that a stock is enough and the distribution are
averaged over the chances that the records allow (a Dirichlet law for each band). Averages and costs use the estimates.

**Assumptions.** Parts wear independently, and all run for the whole horizon. Chances or rates that are typed in are
taken as known.
"""
    + SOURCE
)


def report(result: WearCost) -> Report:
    scenario, parts = result.scenario, counted(int(result.inputs.installed.count.sum()), "part")
    source = "estimated from records" if result.inputs.estimate else "as entered"
    if scenario.damage_rates is not None:
        source = "from the rates entered"
    if result.inputs.synthetic:
        source += " (synthetic data)"
    expected = Point(
        f"On average, {parts} will need about {_spares(result.expected_spares)} "
        f"and {amount(result.expected_cost, scenario.cost_unit, 2)}."
    )
    return Report(
        title="Wear and spares",
        answer=_answer(result),
        points=[expected, *_doubt_points(result), *_early_points(result)],
        basis=f"{parts}, inspected every {as_given(scenario.step_hours)} h, with chances of damage {source}. "
        "The exact method.",
        figures=_key_figures(result),
        charts=wear_charts(result),
        tables=[_period_table(result), *_chance_tables(result), *_rate_tables(result)],
        notes=result.warnings,
        method=METHOD,
        synthetic=result.inputs.synthetic,
    )


def _average(count: float) -> str:
    return f"{count:,.0f}" if count >= 10 else figure(count, 2)


def _spares(average: float) -> str:
    count = _average(average)
    return f"{count} {'spare' if count == '1' else 'spares'}"


def _answer(result: WearCost) -> str:
    scenario, stock = result.scenario, result.periods[-1].spares_to_stock
    words = f"To be {percent(scenario.service_level)} sure for {as_given(scenario.horizon_hours)} h, "
    words += f"stock {counted(stock, 'spare')}"
    return f"{words}." if scenario.stock is None else f"{words} (you hold {scenario.stock:,})."


def _doubt_points(result: WearCost) -> list[Point]:
    if result.inputs.estimate is None or result.stock_if_known is None:
        return []
    cases = counted(round(result.inputs.estimate.cases[:, 1:].sum()), "case")
    words = f"The stock allows for the doubt in chances that rest on {cases} of damage."
    if result.stock_if_known < result.periods[-1].spares_to_stock:
        words += f" If they were certain, {result.stock_if_known:,} would do."
    return [Point(words)]


def _early_points(result: WearCost) -> list[Point]:
    if result.early is None:
        return []
    saving = result.expected_cost - result.fleet_total(result.early.cost)
    if saving <= 1e-9 * result.expected_cost:
        return [Point("Replacing parts before they fail would save nothing.")]
    return [
        Point(
            f"Replacing parts before they fail would save about {amount(saving, result.scenario.cost_unit, 2)}, "
            f"and take about {_spares(result.fleet_total(result.early.spares))} in all."
        )
    ]


def _key_figures(result: WearCost) -> list[KeyFigure]:
    scenario, stock, level = result.scenario, result.periods[-1].spares_to_stock, result.scenario.service_level
    enough = chance(result.demand.chance_lasts(stock), level)
    figures = [KeyFigure("Spares to stock", f"{stock:,}", f"enough with a chance of {enough}")]
    if scenario.stock is not None:
        lasts = result.demand.chance_lasts(scenario.stock)
        figures.append(
            KeyFigure(
                f"Chance that {counted(scenario.stock, 'spare is', 'spares are')} enough",
                chance(lasts, level),
                f"you asked for {percent(level)}",
                "warning" if scenario.stock < stock else None,
            )
        )
    paper = "" if result.paper_cost is None else f"; {figure(result.paper_cost[-1], 2)} by the paper's method"
    simulated = f"{_average(result.simulation.spares.mean())} in the simulation" if result.simulation else "on average"
    return [
        *figures,
        KeyFigure("Expected spares", _average(result.expected_spares), simulated),
        KeyFigure("Expected cost", figure(result.expected_cost, 2), scenario.cost_unit + paper),
    ]


def _period_table(result: WearCost) -> ReportTable:
    columns = [
        Column("from_hours", "From (h)", digits=6),
        Column("to_hours", "To (h)", digits=6),
        Column("expected_spares", "Spares expected", digits=2),
        Column("expected_cost", f"Cost ({result.scenario.cost_unit})", digits=2),
        Column("cumulative_spares", "Spares expected so far", digits=2),
        Column("spares_to_stock", f"Stock to get this far ({percent(result.scenario.service_level)} sure)", "count"),
    ]
    return ReportTable("periods", "Spares needed, period by period", columns, strict_json(result.periods))


def _rate_tables(result: WearCost) -> list[ReportTable]:
    if result.scenario.damage_rates is None:
        return []
    wear, width = result.inputs.wear, result.scenario.band_hours
    labels = [*(f"+{gain}" for gain in range(wear.levels)), f"+{wear.levels} or more"]
    columns = [Column(f"chance{gain}", f"Chance of {label}", digits=3) for gain, label in enumerate(labels)]
    rows = [
        {"band": _ages(band, width)} | {column.key: each for column, each in zip(columns, gains, strict=True)}
        for band, gains in enumerate(wear.gains)
    ]
    title = "New damage between two inspections, from the rates"
    caption = "Several events may fall between two inspections, and their damage adds up."
    return [ReportTable("chances", title, [Column("band", "Age (h)", "text"), *columns], strict_json(rows), caption)]


def _ages(band: int, width: float) -> str:
    return f"{as_given(band * width)}–{as_given((band + 1) * width)}"


def _chance_tables(result: WearCost) -> list[ReportTable]:
    estimate, width = result.inputs.estimate, result.scenario.band_hours
    if estimate is None:
        return []
    levels = result.inputs.wear.levels
    columns, rows = [Column("band", "Age (h)", "text"), Column("steps", "Intervals on record", digits=6)], []
    for gain in range(levels + 1):
        label = f"+{gain} or more" if gain == levels else f"+{gain}"
        columns += [
            Column(f"chance{gain}", f"Chance of {label}", digits=3),
            Column(f"cases{gain}", f"Cases of {label}", digits=6),
        ]
    for band, (gains, cases) in enumerate(zip(estimate.gains, estimate.cases, strict=True)):
        row = {"band": _ages(band, width), "steps": round(cases.sum(), 1)}
        for gain in range(levels + 1):
            row |= {f"chance{gain}": round(gains[gain], 6), f"cases{gain}": round(cases[gain], 1)}
        rows.append(row)
    caption = (
        "An interval is one part from one inspection to the next, and each chance is its cases over the intervals. "
        "A case that could have happened in several ways is shared among them."
    )
    return [
        ReportTable(
            "estimates", "New damage between two inspections, from the records", columns, strict_json(rows), caption
        )
    ]
