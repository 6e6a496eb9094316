"""Wear and spares as a Report. It leads with the exact method; the paper's stands beside it on request."""

from fleetdash.analyses.json_values import strict_json
from fleetdash.analyses.maintenance.cost import WearCost
from fleetdash.phrases import amount, chance, counted, figure, percent
from fleetdash.reports.maintenance.cost_charts import wear_charts
from fleetdash.reports.maintenance.policy import SOURCE
from fleetdash.reports.report import Column, KeyFigure, Report, ReportTable

METHOD = (
    r"""
**The model.** In each step a part gains 0, 1, 2, … units of damage, with chances set by its age band. Damage adds up.
When it reaches the last level the part is replaced by a new one, which resets both damage and age. A rate $\lambda$
becomes a chance by $p = 1 - e^{-\lambda t}$, with $t$ the step.

**The exact method** carries (damage, age) as the state. A position needs $k$ or more spares if its first failure and
$k - 1$ lives of new parts fit into the horizon. The fleet's distribution is the convolution of its positions', and the
stock is its quantile at the service level.

**The paper's method** applies the bands in reverse order, and restarts roughly at the first replacement. The two
methods agree within the first band and part after it.

**Replacing early.** At each inspection the best rule takes the cheaper of keeping the part and paying for a planned
replacement, by backward induction from the horizon. Nothing after the horizon counts.

**From records,** the chances are maximum-likelihood estimates. Where several steps pass between inspections, or a
damaged part fails, a case is shared among the ways it could have happened.

**Assumptions.** Parts wear independently, and all run for the whole horizon. The chances are taken as known, so their
own uncertainty is not in the stock.
"""
    + SOURCE
)


def report(result: WearCost) -> Report:
    scenario, parts = result.scenario, int(result.inputs.installed.count.sum())
    stock, level = result.periods[-1].spares_to_stock, percent(scenario.service_level)
    source = "estimated from records" if result.inputs.estimate else "as entered"
    return Report(
        title="Wear and spares",
        answer=f"Over {amount(scenario.horizon_hours, 'h')}, expect {counted(parts, 'part')} to need "
        f"{figure(result.expected_spares, 3)} spares and {amount(result.expected_cost, scenario.cost_unit)}. "
        f"Stock {stock:,} to be {level} sure.{_early_sentence(result)}",
        basis=f"{counted(parts, 'part')}, steps of {amount(scenario.step_hours, 'h')}, chances {source}"
        f"{' (synthetic data)' * result.inputs.synthetic}. The exact method.",
        figures=_key_figures(result),
        charts=wear_charts(result),
        tables=[_period_table(result), *_chance_tables(result)],
        notes=result.warnings,
        method=METHOD,
        synthetic=result.inputs.synthetic,
    )


def _early_sentence(result: WearCost) -> str:
    if result.early is None:
        return ""
    saving = result.expected_cost - result.fleet_total(result.early.cost)
    if saving <= 1e-9 * result.expected_cost:
        return " Replacing early saves nothing."
    spares = figure(result.fleet_total(result.early.spares), 3)
    return f" Replacing early would save {amount(saving, result.scenario.cost_unit)}, and take about {spares} spares."


def _key_figures(result: WearCost) -> list[KeyFigure]:
    scenario, stock = result.scenario, result.periods[-1].spares_to_stock
    paper = "" if result.paper_cost is None else f"; {figure(result.paper_cost[-1])} by the paper's method"
    simulated = f"{figure(result.simulation.spares.mean(), 3)} in the simulation" if result.simulation else "on average"
    figures = [
        KeyFigure("Expected cost", figure(result.expected_cost), scenario.cost_unit + paper),
        KeyFigure("Expected spares", figure(result.expected_spares, 3), simulated),
        KeyFigure(
            f"Stock for {percent(scenario.service_level)}",
            f"{stock:,}",
            f"lasts {chance(result.demand.chance_lasts(stock))}",
        ),
    ]
    if scenario.stock is not None:
        lasts = result.demand.chance_lasts(scenario.stock)
        short = lasts < scenario.service_level
        detail = "below the service level" if short else "meets the service level"
        figures.append(
            KeyFigure(f"A stock of {scenario.stock:,} lasts", chance(lasts), detail, "warning" if short else None)
        )
    return figures


def _period_table(result: WearCost) -> ReportTable:
    columns = [
        Column("from_hours", "From (h)", digits=6),
        Column("to_hours", "To (h)", digits=6),
        Column("expected_spares", "Spares expected", digits=3),
        Column("expected_cost", f"Cost ({result.scenario.cost_unit})"),
        Column("cumulative_spares", "Spares so far", digits=3),
        Column("spares_to_stock", f"Stock to get this far ({percent(result.scenario.service_level)})", "count"),
    ]
    return ReportTable("periods", "Demand, period by period", columns, strict_json(result.periods))


def _chance_tables(result: WearCost) -> list[ReportTable]:
    estimate, width = result.inputs.estimate, result.scenario.band_hours
    if estimate is None:
        return []
    levels = result.inputs.wear.levels
    columns, rows = [Column("band", "Age (h)", "text"), Column("steps", "Part-steps seen", digits=6)], []
    for gain in range(levels + 1):
        label = f"+{gain}" + " or more" * (gain == levels)
        columns += [Column(f"chance{gain}", f"Chance of {label}"), Column(f"cases{gain}", "Its cases", digits=6)]
    for band, (gains, cases) in enumerate(zip(estimate.gains, estimate.cases, strict=True)):
        row = {"band": f"{band * width:g}–{(band + 1) * width:g}", "steps": round(cases.sum(), 1)}
        for gain in range(levels + 1):
            row |= {f"chance{gain}": round(gains[gain], 6), f"cases{gain}": round(cases[gain], 1)}
        rows.append(row)
    caption = (
        "Each chance is its cases over the part-steps seen. A case that could have happened in several ways is shared."
    )
    return [ReportTable("estimates", "New damage in one step, from the records", columns, strict_json(rows), caption)]
