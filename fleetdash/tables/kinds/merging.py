"""Later readings added to a data set."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from fleetdash.arrays import FloatArray, IntArray, run_starts
from fleetdash.errors import InputError
from fleetdash.phrases import counted, listed, quoted
from fleetdash.tables import sizes
from fleetdash.tables.cells.dates import date_of
from fleetdash.tables.cells.names import clean_text, name_key
from fleetdash.tables.cells.units import same_unit
from fleetdash.tables.kinds.limits import Limit, parameter_key
from fleetdash.tables.kinds.reading_dates import UNDATED, shared_days
from fleetdash.tables.kinds.readings import Condition, DataSet, Readings

EARLIER = "From an earlier file: "
MOST_EARLIER_NOTES = 10
# Notes are stored as text. These words mark those on readings that were guessed at, or that may be wrong.
LASTING = (UNDATED, "swapped back", "detection limit", "though it may be more", "with another value", "are kept apart")


def merged(old: DataSet, new: DataSet) -> DataSet:
    """Where both have a reading for one aircraft, parameter and time, the new one stands. So does any limit it sets."""
    before, added = old.readings, new.readings
    if not old.has_readings:
        return _with_readings(old, added, new.limits, new.limit_notes)
    if before.time_unit != added.time_unit:
        raise InputError(f"{quoted(old.name)} counts in {before.time_unit}, and this file in {added.time_unit}.")
    before, added = _on_one_calendar(old, added)
    _check_roles(old, added)
    aircraft_names, aircraft = _joined(before.aircraft_names, added.aircraft_names, name_key)
    parameter_names, parameter = _joined(before.parameter_names, added.parameter_names, parameter_key)
    if parameter.min() >= len(before.parameter_names):
        raise InputError(
            f"This file has none of the parameters of {quoted(old.name)}: {listed(before.parameter_names)}."
        )
    units = [*before.parameter_units, *[""] * (len(parameter_names) - len(before.parameter_names))]
    limits = [*old.limits, *map(Limit, parameter_names[len(old.limits) :])]
    for place, unit, limit in zip(parameter.tolist(), added.parameter_units, new.limits, strict=True):
        if unit and units[place] and not same_unit(unit, units[place]):
            raise InputError(
                f"{quoted(limit.parameter)} was in {units[place]}, and is now in {unit}. Nothing is converted."
            )
        units[place] = units[place] or unit
        limits[place] = replace(limit, parameter=parameter_names[place]) if limit.is_set else limits[place]

    rows = np.hstack(
        [
            [before.aircraft, before.parameter, before.time, before.value, np.ones(len(before.time))],
            [aircraft[added.aircraft], parameter[added.parameter], added.time, added.value, np.zeros(len(added.time))],
        ]
    )
    conditions = _conditions(before, added, rows)
    days = _days(before, added, rows)
    order = np.lexsort(rows[[3, 4, 2, 1, 0]])
    rows = rows[:, order]
    starts = run_starts(*rows[:3])
    first = np.flatnonzero(starts)[np.cumsum(starts) - 1]
    superseded = rows[4] > rows[4, first]
    corrected = int((superseded & (rows[3] != rows[3, first])).sum())
    rows = rows[:, ~superseded]
    sizes.check_readings(rows.shape[1])
    sizes.check_parameters(len(parameter_names), len(aircraft_names))
    newcomers = [*aircraft_names[len(before.aircraft_names) :], *parameter_names[len(before.parameter_names) :]]
    notes = [f"This version adds {counted(rows.shape[1] - len(before.time), 'reading')}."]
    if before.day_zero:
        notes.append(f"Its days are counted from {date_of(before.day_zero)}.")
    notes += [f"It corrects {counted(corrected, 'earlier reading')}."] * bool(corrected)
    notes += [f"New in it: {listed(newcomers)}. If that is a surprise, check the spelling."] * bool(newcomers)
    given = {name_key(condition.name) for condition in added.conditions}
    if lacking := [quoted(condition.name) for condition in before.conditions if name_key(condition.name) not in given]:
        notes.append(f"The new readings do not say what {listed(lacking)} they were taken under.")
    events = (
        e._replace(aircraft=int(aircraft[e.aircraft]), parameter=int(np.append(parameter, -1)[e.parameter]))
        for e in added.events
    )
    faults = _faults(before, added, aircraft, aircraft_names)
    standing = _standing_notes(before, faults, is_sent_again=int(superseded.sum()) == len(before.time))
    readings = Readings(
        aircraft=rows[0].astype(np.intp),
        parameter=rows[1].astype(np.intp),
        time=rows[2],
        value=rows[3],
        aircraft_names=aircraft_names,
        parameter_names=parameter_names,
        parameter_units=tuple(units),
        time_unit=before.time_unit,
        day_zero=before.day_zero,
        day=None if days is None else days[order[~superseded]],
        groups=_groups(before, added, aircraft, len(aircraft_names)),
        faults=faults,
        notes=(*notes, *added.notes, *standing),
        synthetic=before.synthetic or added.synthetic,
        events=tuple(sorted({*before.events, *events})),
        conditions=tuple(condition.take(order[~superseded]) for condition in conditions),
    )
    sets_limits = any(limit.is_set for limit in new.limits)
    return _with_readings(old, readings, tuple(limits), new.limit_notes if sets_limits else old.limit_notes)


def _with_readings(old: DataSet, readings: Readings, limits: tuple[Limit, ...], notes: tuple[str, ...]) -> DataSet:
    return DataSet(old.name, readings, limits, notes, status=old.status, tasks=old.tasks, today=old.today)


def _on_one_calendar(old: DataSet, added: Readings) -> tuple[Readings, Readings]:
    """Each file of dates counts its days from its own earliest."""
    before = old.readings
    if before.day_zero is None and added.day_zero is None:
        return before, added
    if before.day_zero is None or added.day_zero is None:
        dated, counted_in_days = ("this file", quoted(old.name)) if added.day_zero else (quoted(old.name), "this file")
        raise InputError(
            f"The time is a date in {dated}, and a count of days in {counted_in_days}. Give it the same way in both.",
            "time_column",
        )
    day_zero = min(before.day_zero, added.day_zero)

    def counted_from_it(readings: Readings, shift: int) -> Readings:
        events = tuple(event._replace(time=event.time + shift) for event in readings.events)
        return replace(readings, time=readings.time + shift, events=events, day_zero=day_zero)

    return counted_from_it(before, before.day_zero - day_zero), counted_from_it(added, added.day_zero - day_zero)


def _joined(old: Sequence[str], new: Sequence[str], key: Callable[[str], str]) -> tuple[tuple[str, ...], IntArray]:
    """All the names, and the place of each new one among them."""
    known = {key(name) for name in old}
    names = (*old, *(name for name in new if key(name) not in known))
    places = {key(name): place for place, name in enumerate(names)}
    return names, np.array([places[key(name)] for name in new], dtype=np.intp)


def _check_roles(old: DataSet, added: Readings) -> None:
    """A column must not be an operating condition in one file and a parameter in the other."""
    for one, other, was in ((old.readings, added, "an operating condition"), (added, old.readings, "a parameter")):
        parameters = set(map(parameter_key, other.parameter_names))
        for condition in one.conditions:
            if parameter_key(condition.name) in parameters:
                raise InputError(
                    f"{quoted(condition.name)} is {was} in {quoted(old.name)}. Give its column that role here too.",
                    "condition_column",
                )


def _days(before: Readings, added: Readings, rows: FloatArray) -> FloatArray | None:
    """For each of `rows`. A reading with no date takes that of another on its aircraft at the same time."""
    if before.day is None and added.day is None:
        return None
    days = np.concatenate(
        [np.full(len(each.time), np.nan) if each.day is None else each.day for each in (before, added)]
    )
    return shared_days(rows[0].astype(np.intp), rows[2], days)


def _standing_notes(before: Readings, faults: Mapping[str, str], is_sent_again: bool) -> list[str]:
    """What was said of earlier files, and still bears on the answer."""
    notes = [f"{name} gets no forecast. {text}" for name, text in before.faults.items() if faults.get(name) == text]
    if not is_sent_again:
        notes += [note.removeprefix(EARLIER) for note in before.notes if any(words in note for words in LASTING)]
    return [EARLIER + note for note in list(dict.fromkeys(notes))[:MOST_EARLIER_NOTES]]


def _conditions(before: Readings, added: Readings, rows: FloatArray) -> list[Condition]:
    """With a value for each of `rows`: the earlier readings and then the added ones."""
    earlier, later = ({name_key(each.name): each for each in readings.conditions} for readings in (before, added))
    if not (earlier or later):
        return []
    sizes.check_conditions(len(earlier | later))
    # A reading that is sent again without its condition keeps the one that it had.
    order = np.lexsort(rows[[4, 3, 2, 1, 0]])
    repeats = np.flatnonzero(~run_starts(*rows[:4, order]) & run_starts(rows[4, order]))
    again, original = order[repeats - 1], order[repeats]
    conditions = []
    for key, either in (earlier | later).items():
        condition = _joined_condition(
            earlier.get(key, replace(either, values=np.full(len(before.time), np.nan))),
            later.get(key, replace(either, values=np.full(len(added.time), np.nan))),
        )
        values = condition.values
        values[again] = np.where(np.isnan(values[again]), values[original], values[again])
        conditions.append(condition)
    return conditions


def _joined_condition(old: Condition, new: Condition) -> Condition:
    if old.unit and new.unit and not same_unit(old.unit, new.unit):
        raise InputError(f"{quoted(old.name)} was in {old.unit}, and is now in {new.unit}. Nothing is converted.")
    if new.labels and not old.labels and not np.isnan(old.values).all():
        raise InputError(
            f"{quoted(old.name)} was in numbers, and now holds names: {listed(list(map(quoted, new.labels)), 3)}.",
            "condition_column",
        )
    if not (old.labels or new.labels):
        return Condition(old.name, old.unit or new.unit, np.concatenate([old.values, new.values]))
    # Among the modes 1, 2 and "idle", one month's file may hold only numbers.
    values, known = new.values.copy(), ~np.isnan(new.values)
    distinct, which = np.unique(values[known], return_inverse=True)
    names = [new.labels[int(each)] if new.labels else clean_text(each) for each in distinct.tolist()]
    labels, places = _joined(old.labels, names, name_key)
    values[known] = places[which]
    return Condition(old.name, "", np.concatenate([old.values, values]), labels)


def _groups(before: Readings, added: Readings, places: IntArray, count: int) -> dict[str, tuple[str, ...]]:
    groups = {name: [*members, *[""] * (count - len(members))] for name, members in before.groups.items()}
    for name, members in added.groups.items():
        for place, member in zip(places.tolist(), members, strict=True):
            groups.setdefault(name, [""] * count)[place] = member or groups.get(name, [""] * count)[place]
    return {name: tuple(members) for name, members in groups.items()}


def _faults(before: Readings, added: Readings, places: IntArray, names: tuple[str, ...]) -> dict[str, str]:
    """An unreadable cell stands until a file covers that aircraft's whole record again."""

    def is_mended(name: str) -> bool:
        number = names.index(name)
        earlier, again = before.time[before.aircraft == number], added.time[places[added.aircraft] == number]
        return len(again) > 0 and bool(np.isin(earlier, again).all())

    standing = {name: message for name, message in before.faults.items() if not is_mended(name)}
    return standing | {names[places[added.aircraft_names.index(name)]]: text for name, text in added.faults.items()}
