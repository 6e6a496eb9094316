"""The tables of spares."""

from fleetdash.analyses.json_values import strict_json
from fleetdash.analyses.spares.analysis import PartSpares, period_row
from fleetdash.analyses.spares.scenario import SparesScenario
from fleetdash.analyses.spares.wear import FEWEST, WearReplacements
from fleetdash.phrases import NO_VALUE, date_words, listed, percent
from fleetdash.reports.report import Column, ReportTable
from fleetdash.reports.spares.words import average, month_words


def period_table(scenario: SparesScenario, part: PartSpares) -> ReportTable:
    outlook, level, is_repaired = part.outlook, percent(scenario.service_level), part.stock.shelf is not None
    if outlook.start:
        columns = [
            Column("month", "Month", "text"),
            Column("from_date", "From", "date", download_only=True),
            Column("to_date", "To", "date", download_only=True),
            Column("hours", "Hours a part", digits=2),
        ]
    else:
        columns = [Column("from_hours", "From (h)", digits=6), Column("to_hours", "To (h)", digits=6)]
    needed = f"Stock to meet {level}" if is_repaired else f"Stock to get this far ({level} sure)"
    columns += [
        Column("expected_spares", "Removals expected", digits=2),
        Column("cumulative_spares", "Expected so far", digits=2),
        Column("spares_to_stock", needed, "count"),
    ]
    if scenario.stock is not None:
        label = f"Met by your {scenario.stock:,}" if is_repaired else f"Chance that {scenario.stock:,} last"
        columns.append(Column("chance_stock_lasts", label, "chance"))
    rows = strict_json([period_row(outlook, each) for each in part.stock.periods])
    for row in rows:
        row["shown"] = {key: average(row[key]) for key in ("expected_spares", "cumulative_spares")}
        if outlook.start:
            row["shown"]["month"] = month_words(row["month"])
    return ReportTable("periods", "Month by month" if outlook.start else "Period by period", columns, rows)


def wear_tables(wear: WearReplacements | None) -> list[ReportTable]:
    if wear is None or wear.last_day is None:
        return []
    columns = [
        Column("month", "Month", "text"),
        Column("parameter", "Parameter", "text"),
        Column("expected", "Replacements expected", digits=2),
        Column("extrapolated", "Of which extrapolated", digits=2),
        Column("over_limit", "Over the limit now", "count"),
        Column("aircraft", "Likeliest on", "text"),
    ]
    rows = strict_json(wear.rows)
    for row in rows:
        row["shown"] = {
            "month": month_words(row["month"]),
            "expected": average(row["expected"]),
            "extrapolated": average(row["extrapolated"]) if row["extrapolated"] >= FEWEST else NO_VALUE,
            "over_limit": f"{row['over_limit']:,}" if row["over_limit"] else NO_VALUE,
            "aircraft": listed(row["aircraft"], most=2) or NO_VALUE,
        }
        row["aircraft"] = ", ".join(row["aircraft"])
    caption = (
        f"From the fleet's readings, until {date_words(wear.last_day)}, and apart from any stock above. Each fitted "
        "part counts once, when it reaches its limit; what is already due counts in the first month. An extrapolated "
        "forecast reaches beyond the wear on record: confirm it by inspection before buying."
    )
    if wear.synthetic:
        caption += " This fleet is synthetic."
    return [ReportTable("wear", "Replacements that the fleet's wear forecasts imply", columns, rows, caption)]
