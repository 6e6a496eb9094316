"""A data set whose readings were taken under differing operating conditions, turned into one as if under the same."""

from dataclasses import dataclass, replace

import numpy as np

from fleetdash.analyses.forecast.condition_notes import Finding, notes_on, unused_by_paper
from fleetdash.analyses.forecast.scenario import Method
from fleetdash.arrays import BoolArray, FloatArray, IntArray, run_starts
from fleetdash.caching import cached
from fleetdash.models.forecast.conditions.effect import Effect, learn_effect
from fleetdash.models.forecast.conditions.reference import references, slope, worsening, worth_keeping
from fleetdash.models.forecast.conditions.regimes import Column, Unused, understand
from fleetdash.models.forecast.paths import Paths
from fleetdash.progress import advance
from fleetdash.tables.kinds.limits import Limit
from fleetdash.tables.kinds.readings import DataSet, Readings

# A condition that is filled in for less than this share as many readings as another would waste that other.
LEAST_FILLED = 0.5


@dataclass(frozen=True, eq=False)
class Correction:
    """`data` has no conditions, and may lack readings whose conditions were unknown. With limits, no path is lost."""

    data: DataSet
    notes: tuple[str, ...] = ()


def corrected(data: DataSet) -> Correction:
    """Parameters with limits go to their reference conditions. With no limit at all, each goes to the average ones."""
    return _corrected(data) if data.readings.conditions else Correction(data)


def condition_notes(data: DataSet, method: Method) -> tuple[str, ...]:
    return corrected(data).notes if method == "fleet" else unused_by_paper(data.readings)


@cached(8)
def _corrected(data: DataSet) -> Correction:
    readings, limits = data.readings, list(data.limits)
    has_limits = any(limit.is_set for limit in limits)
    value, kept = readings.value.copy(), np.ones(len(readings.value), dtype=bool)
    starts_part, findings = _part_starts(readings), []
    for number, limit in enumerate(data.limits):
        advance()
        own = np.flatnonzero(readings.parameter == number)
        if not len(own) or (has_limits and not limit.is_set):
            continue
        paths = Paths(np.cumsum(starts_part[own]) - 1, readings.time[own], readings.value[own])
        columns, unused = _columns(readings, own, paths)
        effect = learn_effect(paths, list(columns.values())) if columns else None
        finding = Finding(number, unused)
        if effect:
            matters = tuple(list(columns)[place] for place in effect.columns)
            finding = replace(finding, matters=matters, unknown=own[~effect.known])
            if has_limits:
                value[own], kept[own], limits[number], finding = _to_reference(paths, own, effect, limit, finding)
            else:
                value[own], kept[own] = effect.level(paths.value), effect.known
        else:
            finding = replace(finding, unknown=own[_in_rare_group(readings, own, columns)])
        findings.append(finding)
    order = np.flatnonzero(kept)
    if not run_starts(readings.aircraft, readings.parameter, readings.time).all():
        order = order[np.lexsort([key[order] for key in (value, readings.time, readings.parameter, readings.aircraft)])]
    changed = replace(readings, value=value, conditions=()).only(order, readings.events)
    return Correction(replace(data, readings=changed, limits=tuple(limits)), notes_on(readings, findings, has_limits))


def _part_starts(readings: Readings) -> BoolArray:
    """True at each path's first reading, and at the first after any replacement that may have been of its part."""
    starts = run_starts(readings.aircraft, readings.parameter)
    for event in readings.events:
        if event.kind == "replaced":
            span = slice(*np.searchsorted(readings.aircraft, [event.aircraft, event.aircraft + 1]))
            parameter, is_after = readings.parameter[span], readings.time[span] > event.time
            starts[span] |= run_starts(is_after) & ((parameter == event.parameter) | (event.parameter < 0))
    return starts


def _columns(readings: Readings, own: IntArray, paths: Paths) -> tuple[dict[int, Column], dict[int, Unused]]:
    """By condition: those that can be learned from, and why each other one cannot."""
    values = [condition.values[own] for condition in readings.conditions]
    found = [
        understand(each, bool(condition.labels), paths.path, paths.time)
        for each, condition in zip(values, readings.conditions, strict=True)
    ]
    filled = {place: each.known.sum() for place, each in enumerate(found) if isinstance(each, Column)}
    for place, count in filled.items():
        if count < LEAST_FILLED * max(filled.values()):
            found[place] = Unused.TOO_FEW
    columns = {place: each for place, each in enumerate(found) if isinstance(each, Column)}
    return columns, {place: each for place, each in enumerate(found) if isinstance(each, Unused)}


def _in_rare_group(readings: Readings, own: IntArray, columns: dict[int, Column]) -> BoolArray:
    """Where no effect was found, that says nothing of a condition that was hardly met."""
    is_rare = np.zeros(len(own), dtype=bool)
    for place, column in columns.items():
        is_rare |= ~column.known & ~np.isnan(readings.conditions[place].values[own])
    return is_rare


def _to_reference(
    paths: Paths, own: IntArray, effect: Effect, limit: Limit, finding: Finding
) -> tuple[FloatArray, BoolArray, Limit, Finding]:
    """The corrected values, which of them to keep, and the limit and the finding that go with them."""
    level = effect.level(paths.value)
    side = _side(limit, slope(paths, level)[0])
    reference, by_path = references(paths, effect, side)
    rate = worsening(paths, effect, side)
    values = effect.reading(level, by_path[paths.path]) + rate * (paths.time - paths.time[paths.last][paths.path])
    finding = replace(
        finding,
        reference=int(own[reference]),
        side=side,
        shift=float(np.mean(effect.reading(level, np.full(len(own), reference)) - level)),
        has_own_references=bool((effect.offset[by_path] != effect.offset[reference]).any()),
        worsens=rate != 0,
    )
    kept = worth_keeping(replace(paths, value=values), effect.known, side)
    return values, kept, _moved_limit(limit, paths, effect, side, reference), finding


def _side(limit: Limit, rate: float) -> int:
    """1 if the limit to watch is the upper one, and −1 if the lower. One that new parts sit on is not it."""
    if limit.lower is None or limit.upper is None:
        return 1 if limit.lower is None else -1
    if limit.nominal in (limit.lower, limit.upper):
        return 1 if limit.nominal == limit.lower else -1
    return 1 if rate >= 0 else -1


def _moved_limit(limit: Limit, paths: Paths, effect: Effect, side: int, reference: int) -> Limit:
    """The nominal is taken to be for average conditions. The limit on `side` stays, since readings moved to meet it.

    A limit on the other side is met under the opposite conditions, so it moves to what such a part would read.
    """

    def at_reference(level: float) -> float:
        return float(effect.reading(np.array([level]), np.array([reference]))[0])

    lower = -np.inf if limit.lower is None else limit.lower
    upper = np.inf if limit.upper is None else limit.upper
    far = lower if side > 0 else upper
    moved = replace(limit, nominal=None)
    if np.isfinite(far):
        opposite = np.array([references(paths, effect, -side)[0]])
        # Play allowed "from 0 to 10" starts at 0: that end is the new condition, and moves with the nominal.
        far = at_reference(far if far == limit.nominal else float(effect.level(np.array([far]), opposite)[0]))
        if side > 0 and far < upper:
            lower, moved = far, replace(moved, lower=far)
        elif side < 0 and far > lower:
            upper, moved = far, replace(moved, upper=far)
    # Where even a new part would be out of limits at the reference, the nominal says nothing of use.
    nominal = np.nan if limit.nominal is None else at_reference(limit.nominal)
    is_within = lower <= nominal < upper if side > 0 else lower < nominal <= upper
    return replace(moved, nominal=nominal) if is_within else moved
