"""The report of a programme with many checks."""

from collections import Counter
from dataclasses import dataclass, field

from fleetdash.analyses.programme.many_checks.result import Programme
from fleetdash.phrases import date_words, percent
from fleetdash.reports.calendar_file import CalendarEntry
from fleetdash.reports.chart import MOST_ROWS_AT_A_GLANCE
from fleetdash.reports.programme.many_checks.charts import programme_charts
from fleetdash.reports.programme.many_checks.headline import headline, key_figures, points, subtitle
from fleetdash.reports.programme.many_checks.tables import programme_tables
from fleetdash.reports.programme.many_checks.words import Words, task_words, visit_label, visit_words
from fleetdash.reports.report import SYNTHETIC, Report

MOST_TASKS_IN_CALENDAR = 200
METHOD = """
A check falls due by hours, cycles or calendar, whichever comes first. It begins on a period's first day, takes a slot
in its hangar in each period that it touches, and resets every check that it includes. No aircraft flies in a period at
whose end a limit is past its tolerance. Tolerance that is used counts as overdue, and comes off the next interval.

The plan's aims, in order: fly the hours; run nothing overdue; keep enough aircraft ready; give each its least hours;
end with the hours to keep; spend the fewest days in the hangar; and fly steadily.

The search does a set amount of work, so the same inputs give the same plan on any computer. A separate checker then
walks the plan through every rule, and all the figures here are that checker's.

A wear forecast is a due item at the chosen confidence. Wear that comes sooner than that is an unplanned removal, and
their number is found by simulating the forecasts against this plan.
"""


@dataclass(frozen=True)
class PlanReport(Report):
    """The page draws its grid, the workbook is written and the plan is saved from `result`."""

    result: Programme = field(kw_only=True)

    @property
    def warnings(self) -> list[str]:
        """With the alerts, since a CSV has no points."""
        return [*(alert.text for alert in self.result.alerts), *super().warnings]


def report(result: Programme) -> PlanReport:
    said = points(result)
    warnings = [each for each in result.warnings if not any(each == point.text for point in said)]
    return PlanReport(
        "Programme",
        headline(result),
        _basis(result),
        key_figures(result),
        programme_charts(result),
        programme_tables(result),
        caution=result.inputs.caution,
        notes=[*warnings, *result.assumed],
        method=METHOD,
        synthetic=result.inputs.synthetic,
        points=said,
        subtitle=subtitle(result),
        calendar=_calendar(result),
        script_table_key="plan",
        lead="chart-ready" if len(result.names) > MOST_ROWS_AT_A_GLANCE else "",
        assumed=result.assumed,
        result=result,
    )


def _basis(result: Programme) -> str:
    inputs = result.inputs
    parts = [f"{inputs.fleet or 'Typed checks'}: {len(result.names)} aircraft, from {Words(inputs).horizon}."]
    if inputs.fleet and inputs.today:
        parts.append(f"Planned on {date_words(inputs.today)}.")
    if result.risk and not result.is_outdated:
        parts.append(f"Wear forecasts at γ = {percent(result.scenario.gamma)}.")
    return " ".join(parts)


def _calendar(result: Programme) -> list[CalendarEntry]:
    """An aircraft's nth visit for a check keeps its key when it moves, so that importing again moves the entry."""
    entries = []
    seen: Counter[tuple[str, str]] = Counter()
    for visit in result.visits:
        seen[visit.aircraft, visit.check] += 1
        key = f"programme/{visit.aircraft}/{visit.check}/{seen[visit.aircraft, visit.check]}"
        details = [visit_words(visit), task_words(visit, MOST_TASKS_IN_CALENDAR)]
        if result.inputs.synthetic:
            details.append(SYNTHETIC)
        title = f"{visit.aircraft}: {visit_label(visit)}"
        entries.append(
            CalendarEntry(key, visit.start, title, " ".join(filter(None, details)), visit.hangar, visit.days)
        )
    return entries
