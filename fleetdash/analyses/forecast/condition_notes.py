"""What was done about operating conditions, in words."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from fleetdash.analyses.forecast.naming_notes import naming_note
from fleetdash.arrays import IntArray, run_ends
from fleetdash.models.forecast.conditions.regimes import Unused
from fleetdash.phrases import counted, figure, listed, quoted
from fleetdash.tables.kinds.readings import Condition, Readings

MOST_DESCRIBED = 4  # parameters, each with a note of its own
_WHY_UNUSED = {
    Unused.TOO_FEW: "it is known for too few readings",
    Unused.CONSTANT: "it never varies",
    Unused.FIXED_FOR_EACH: "it never changes within one aircraft's record, so its effect cannot be told from real "
    "differences between aircraft",
    Unused.TRACKS_AGE: "it moves with age, or the records are too short, so its effect cannot be told from wear",
}
_KEPT_IF_WORSE = (
    "blank, or too rare to correct for. Such a reading counts only if it is recent and worse than expected, or if its "
    "part has few others."
)
_LEFT_OUT = "blank, or too rare to correct for. The health index leaves such a reading out."
_AS_TAKEN = "too rare for their effect to be known. Such a reading counts as it was taken."


@dataclass(frozen=True)
class Finding:
    """For one parameter. Conditions and readings are given by their positions in the data set."""

    parameter: int
    unused: dict[int, Unused]
    matters: tuple[int, ...] = ()
    unknown: IntArray = field(default_factory=lambda: np.zeros(0, dtype=np.intp))
    # The rest is for a parameter with a limit.
    reference: int = -1
    side: int = 0
    shift: float = 0.0  # from average conditions to the reference
    has_own_references: bool = False
    worsens: bool = False


def unused_by_paper(readings: Readings) -> tuple[str, ...]:
    if not readings.conditions:
        return ()
    names = _names(readings, range(len(readings.conditions)))
    return (f"The paper's method takes readings as they are, with no allowance for {names}. The fleet method does.",)


def notes_on(readings: Readings, findings: list[Finding], has_limits: bool) -> tuple[str, ...]:
    changed = [each for each in findings if each.matters]
    notes = []
    if changed and has_limits:
        notes += [_reference_note(readings, each) for each in changed[:MOST_DESCRIBED]]
        if rest := changed[MOST_DESCRIBED:]:
            notes.append(f"Corrected likewise, each to its own worst conditions: {_parameters(readings, rest)}.")
        notes.append("Whether a limit has been passed is still judged on the readings as they were taken.")
    elif changed:
        names = _names(readings, sorted({place for each in changed for place in each.matters}))
        notes.append(
            f"For the health index, corrected to the fleet's average {names}: {_parameters(readings, changed)}."
        )
    for place in range(len(readings.conditions)):
        notes += _unused_notes(readings, findings, place)
    notes += _unknown_notes(readings, changed, _KEPT_IF_WORSE if has_limits else _LEFT_OUT)
    notes += _unknown_notes(readings, [each for each in findings if not each.matters], _AS_TAKEN)
    return tuple(notes)


def _reference_note(readings: Readings, finding: Finding) -> str:
    conditions = listed([_stated(readings.conditions[place], finding.reference) for place in finding.matters], 10)
    shift = f"{figure(abs(finding.shift), 2)} {readings.parameter_units[finding.parameter]}".strip()
    note = (
        f"{_parameters(readings, [finding])} is forecast as it would read at {conditions}, the worst that the fleet "
        f"regularly meets: about {shift} {'higher' if finding.side > 0 else 'lower'} than on average."
    )
    if finding.has_own_references:
        note += " An aircraft that usually meets worse is forecast at its own."
    if finding.worsens:
        note += " The conditions worsen with age, and that trend is kept as wear."
    return note


def _unused_notes(readings: Readings, findings: list[Finding], place: int) -> list[str]:
    """Why a condition was not allowed for. That it has no effect on some parameters, but on others, is no news."""
    by_reason: dict[str, list[Finding]] = {}
    matters = any(place in each.matters for each in findings)
    for each in findings:
        if place in each.unused:
            by_reason.setdefault(_WHY_UNUSED[each.unused[place]], []).append(each)
        elif not matters:
            by_reason.setdefault("the readings so far show no clear effect of it", []).append(each)
    notes = []
    for reason, some in by_reason.items():
        where = "" if len(some) == len(findings) else f" in {_parameters(readings, some)}"
        notes.append(f"No allowance is made for {_names(readings, [place])}{where}: {reason}.")
    return notes


def _unknown_notes(readings: Readings, findings: list[Finding], treatment: str) -> list[str]:
    is_unknown = np.zeros(len(readings.time), dtype=bool)
    for each in findings:
        is_unknown[each.unknown] = True
    if not is_unknown.any():
        return []
    note = f"The conditions of {counted(int(is_unknown.sum()), 'reading')} are {treatment}"
    latest = np.unique(readings.aircraft[is_unknown & run_ends(readings.aircraft, readings.parameter)])
    if not len(latest):
        return [note]
    mentions = [(readings.aircraft_names[number],) * 2 for number in latest]
    opening = f"{note} That includes the latest reading of "
    return [naming_note(opening, mentions, ": measure again under known conditions.")]


def _stated(condition: Condition, reading: int) -> str:
    value = float(condition.values[reading])
    if condition.labels:
        return f"{condition.name} {quoted(condition.labels[int(value)])}"
    return f"{condition.name} {figure(value, 3)} {condition.unit}".strip()


def _names(readings: Readings, places: Sequence[int]) -> str:
    return listed([quoted(readings.conditions[place].name) for place in places])


def _parameters(readings: Readings, findings: list[Finding]) -> str:
    return listed([quoted(readings.parameter_names[each.parameter]) for each in findings], most=4)
