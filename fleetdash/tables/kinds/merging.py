"""Later readings added to a data set."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from fleetdash.arrays import IntArray, run_starts
from fleetdash.errors import InputError
from fleetdash.phrases import counted, listed, quoted
from fleetdash.tables import sizes
from fleetdash.tables.cells.names import name_key
from fleetdash.tables.cells.units import same_unit
from fleetdash.tables.kinds.limits import Limit, parameter_key
from fleetdash.tables.kinds.readings import DataSet, Readings


def merged(old: DataSet, new: DataSet) -> DataSet:
    """Where both have a reading for one aircraft, parameter and time, the new one stands. So does any limit it sets."""
    before, added = old.readings, new.readings
    if before.time_unit != added.time_unit:
        raise InputError(f"{quoted(old.name)} counts in {before.time_unit}, and this file in {added.time_unit}.")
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
    rows = rows[:, np.lexsort(rows[[3, 4, 2, 1, 0]])]
    starts = run_starts(*rows[:3])
    first = np.flatnonzero(starts)[np.cumsum(starts) - 1]
    superseded = rows[4] > rows[4, first]
    corrected = int((superseded & (rows[3] != rows[3, first])).sum())
    rows = rows[:, ~superseded]
    sizes.check_readings(rows.shape[1])
    sizes.check_parameters(len(parameter_names), len(aircraft_names))
    newcomers = [*aircraft_names[len(before.aircraft_names) :], *parameter_names[len(before.parameter_names) :]]
    notes = [f"This version adds {counted(rows.shape[1] - len(before.time), 'reading')}."]
    notes += [f"It corrects {counted(corrected, 'earlier reading')}."] * bool(corrected)
    notes += [f"New in it: {listed(newcomers)}. If that is a surprise, check the spelling."] * bool(newcomers)
    events = (
        e._replace(aircraft=int(aircraft[e.aircraft]), parameter=int(np.append(parameter, -1)[e.parameter]))
        for e in added.events
    )
    readings = Readings(
        aircraft=rows[0].astype(np.intp),
        parameter=rows[1].astype(np.intp),
        time=rows[2],
        value=rows[3],
        aircraft_names=aircraft_names,
        parameter_names=parameter_names,
        parameter_units=tuple(units),
        time_unit=before.time_unit,
        groups=_groups(before, added, aircraft, len(aircraft_names)),
        faults=_faults(before, added, aircraft, aircraft_names),
        notes=(*notes, *added.notes),
        synthetic=before.synthetic or added.synthetic,
        events=tuple(sorted({*before.events, *events})),
    )
    return DataSet(old.name, readings, tuple(limits))


def _joined(old: Sequence[str], new: Sequence[str], key: Callable[[str], str]) -> tuple[tuple[str, ...], IntArray]:
    """All the names, and the place of each new one among them."""
    known = {key(name) for name in old}
    names = (*old, *(name for name in new if key(name) not in known))
    places = {key(name): place for place, name in enumerate(names)}
    return names, np.array([places[key(name)] for name in new], dtype=np.intp)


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
