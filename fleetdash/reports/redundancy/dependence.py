"""What the redundancy report says of worst flights, inspections, shared elements and cut sets."""

import math

from fleetdash.analyses.json_values import strict_json
from fleetdash.analyses.redundancy.analysis import Redundancy
from fleetdash.analyses.redundancy.sweeps import LongestInterval
from fleetdash.phrases import (
    amount,
    as_given,
    chance,
    counted,
    figure,
    in_words,
    listed,
    one_in,
    quoted,
    rounded_down,
    rounded_up,
)
from fleetdash.reports.report import Column, Control, Point, ReportTable

INDEPENDENT = "Elements are taken to fail independently. A common cause, such as shared power, can undo the gain."
OTHERWISE_INDEPENDENT = (
    "Apart from what the diagram marks, elements are taken to fail independently. "
    "Another common cause can undo the gain."
)


def caution(result: Redundancy) -> str:
    system = result.system
    is_marked = system.shared or system.has_common_cause or system.layout.standbys
    return OTHERWISE_INDEPENDENT if is_marked else INDEPENDENT


def worst_noun(result: Redundancy) -> str:
    if result.system.repair.rule == "landing":
        return "worst flight"
    return "worst moment" if result.system.layout.intervals else "worst stretch"


def worst_when(result: Redundancy) -> str:
    assert result.worst is not None
    start, hours = result.worst.start, result.worst.hours
    if start is None:
        return "just before an inspection"
    if start == 0:
        return "on the first flight" if result.system.repair.rule == "landing" else f"in the first {amount(hours, 'h')}"
    return f"about {in_words(start)} h from new"


def verdict_points(result: Redundancy) -> list[Point]:
    """Whenever the mean and the worst fall on different sides of the target."""
    target, mean, worst = result.scenario.target_per_hour, result.mean_loss, result.worst
    if target is None or mean is None or worst is None or not mean <= target < worst.loss_per_hour:
        return []
    is_first_flight = worst.start == 0 and result.system.repair.rule == "landing"
    misses = f"the {worst_noun(result)}, {'the first from new' if is_first_flight else worst_when(result)}, misses it"
    if result.target_met:
        return [Point(f"The target is met on average, but {misses}.", risk="warning")]
    return [Point(f"The long-run mean meets the target, but {misses}. The worse of the two is judged.")]


def inspection_points(result: Redundancy) -> list[Point]:
    control = Control("Change the interval", "input", subject="elements")
    points = [Point(_interval_words(result, each), control) for each in result.longest_intervals]
    if result.system.layout.is_lost_unseen and result.availability is not None:
        down = figure(rounded_up(100 * (1 - result.availability)), 2)
        share = f", and it is down for {down} % of the time" if result.availability < 1 - 1e-12 else ""
        text = f"This system can be lost unnoticed. Each such loss counts only once{share}."
        points.insert(0, Point(text, control, "warning"))
    return points


def _interval_words(result: Redundancy, longest: LongestInterval) -> str:
    name, worst = quoted(result.names[longest.kind]), worst_noun(result)
    if math.isinf(longest.on_worst):
        return f"The {worst} meets the target however rarely {name} is inspected."
    first = f"For the {worst} to meet the target, inspect {name} at least every {as_given(longest.on_worst)} h."
    if not longest.on_worst:
        first = f"No interval for {name} alone lets the {worst} meet the target."
    if not longest.on_mean:
        return first
    enough = "any interval" if math.isinf(longest.on_mean) else f"every {as_given(longest.on_mean)} h"
    return f"{first} Judged on the mean alone, {enough} would do."


def single_point_points(result: Redundancy) -> list[Point]:
    """Only where there is redundancy for them to defeat."""
    singles = [each for each in result.cut_sets.sets if len(each.failures) == 1]
    if not singles or result.system.diagram.is_series:
        return []
    # Else "the common cause of A and B" would read as one failure.
    singles.sort(key=lambda each: each.failures[0].what == "common cause")
    names = listed([result.failure_words(each.failures[0], quoted) for each in singles], 3)
    shares = [each.share for each in singles if each.share is not None]
    share = f", in {chance(min(sum(shares), 1))} of losses" if len(shares) == len(singles) else ""
    text = f"One failure is enough to lose the system{share}: {names}."
    return [Point(text, Control("See the failures", "table", subject="cut-sets"))]


def copy_points(result: Redundancy) -> list[Point]:
    if not result.if_shared:
        return []
    names = [quoted(result.names[each.kind]) for each in result.if_shared]
    is_life = result.loss_per_hour is None
    outcomes = [
        f"{in_words(rounded_down(1 / each.loss_per_hour))} h" if is_life else one_in(each.loss_per_hour)
        for each in result.if_shared[:3]
    ]
    cases = listed([f"{outcome} with one {name}" for name, outcome in zip(names, outcomes, strict=False)])
    text = (
        f"Is each mention of {listed(names, 3)} really a separate copy? If not, mark it as shared: "
        f"{'the mean life' if is_life else 'losses'} would be {cases}."
    )
    return [Point(text, Control("Open the diagram", "input", subject="structure"))]


def cut_set_table(result: Redundancy) -> ReportTable:
    found = result.cut_sets
    rows = [
        {
            "failures": " + ".join(result.failure_words(failure) for failure in each.failures),
            "size": len(each.failures),
            "share": each.share,
        }
        for each in found.sets
    ]
    columns = [
        Column("failures", "These together lose the system", "text"),
        Column("size", "Failures", "count"),
        Column("share", "Share of losses", "chance"),
    ]
    caption = "Minimal cut sets, single points first. One loss can complete two sets, and then counts for both."
    if not found.is_complete:
        caption += f" The list is cut short after {counted(len(rows), 'set')}; none left out is smaller."
    if any(each.share is None for each in found.sets):
        caption += " A dash is a share that could not be worked out."
    return ReportTable("cut-sets", "The smallest sets of failures", columns, strict_json(rows), caption)
