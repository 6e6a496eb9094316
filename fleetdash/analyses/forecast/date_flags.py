"""What is doubtful about the dates of readings, in words."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fleetdash.analyses.forecast.timeline import Timeline
from fleetdash.arrays import BoolArray, FloatArray, IntArray, ObjectArray, run_starts
from fleetdash.phrases import amount, date_words, listed
from fleetdash.tables.cells.dates import date_of
from fleetdash.tables.kinds.readings import Readings

MOST_OF_A_KIND = 5


@dataclass(frozen=True)
class Flags:
    """Of one kind, with a sentence for each aircraft."""

    kind: str  # to be followed by aircraft
    sentences: dict[int, str]


def gathered(flags: Sequence[Flags], readings: Readings) -> tuple[tuple[tuple[int, str], ...], tuple[str, ...]]:
    """Every sentence with its aircraft, and the warnings of a fleet's answer."""
    warnings = []
    for each in flags:
        warnings += list(each.sentences.values())[:MOST_OF_A_KIND]
        if others := [readings.aircraft_names[number] for number in list(each.sentences)[MOST_OF_A_KIND:]]:
            warnings.append(f"{each.kind} for {listed(others, most=20)} too.")
    return tuple(note for each in flags for note in each.sentences.items()), tuple(warnings)


def falling(line: Timeline, is_out: BoolArray, readings: Readings) -> Flags:
    clock = "hours fall" if readings.time_unit == "h" else "running time falls"
    left_out, sentences = np.bincount(line.aircraft[is_out], minlength=line.count), {}
    first_out = _first_points(line, is_out)
    for number, point in _first_points(line, line.step(line.day) < 0).items():
        which = f"{left_out[number]:,} dates are"
        if left_out[number] == 1:
            which = f"{_date(line.day[first_out[number]])} is"
        sentences[number] = (
            f"{readings.aircraft_names[number]}: the {clock} as the dates rise, from {_at(line, point, readings)} to "
            f"{_at(line, point - 1, readings)}. Check both; {which} left out of its use."
        )
    return Flags(f"The {clock} as the dates rise", sentences)


def wrong_year(line: Timeline, is_apart: BoolArray, readings: Readings) -> Flags:
    effect = "It is left out of its use." if readings.day_zero is None else "The forecast rests on it."
    sentences = {
        number: f"{readings.aircraft_names[number]}: the reading of {_date(line.day[point])} lies a year or more from "
        f"its others, so check the year. {effect}"
        for number, point in _first_points(line, is_apart).items()
    }
    return Flags("A year may be mistyped", sentences)


def too_fast(line: Timeline, is_too_fast: BoolArray, readings: Readings) -> Flags:
    sentences = {
        number: f"{readings.aircraft_names[number]}: more than 24 h in a day, from {_at(line, point - 1, readings)} to "
        f"{_at(line, point, readings)}. Check both; they are left out of its use."
        for number, point in _first_points(line, is_too_fast).items()
    }
    return Flags("There are more than 24 h in a day", sentences)


def estimated(where: BoolArray, last_day: FloatArray, dated_day: FloatArray, readings: Readings) -> Flags:
    sentences = {
        number: f"{readings.aircraft_names[number]}: the latest reading has no usable date. Projected from that of "
        f"{_date(dated_day[number])}, it is taken as {_date(last_day[number])}."
        for number in _numbers(where)
    }
    return Flags("The latest reading's date is projected", sentences)


def undated(where: BoolArray, readings: Readings) -> Flags:
    names = readings.aircraft_names
    sentences = {number: f"{names[number]} has no dated reading, and so no due date." for number in _numbers(where)}
    return Flags("Dates are missing", sentences)


def without_own_use(where: BoolArray, basis: ObjectArray, per_day: FloatArray, readings: Readings) -> Flags:
    sentences = {}
    for number in _numbers(where & (basis != "own") & (basis != "status")):
        effect = "it has no due date. Give its hours per day in a status table"
        if basis[number]:
            effect = f"the fleet's is taken: {amount(float(f'{per_day[number]:.3g}'), readings.time_unit)} a day"
        sentences[number] = (
            f"{readings.aircraft_names[number]} has too little dated flying to show its use, so {effect}."
        )
    return Flags("There is too little dated flying", sentences)


def not_read_lately(where: BoolArray, last_day: FloatArray, latest: float, readings: Readings) -> Flags:
    sentences = {
        number: f"{readings.aircraft_names[number]} has no recent reading: its last was on {_date(last_day[number])}, "
        f"{latest - last_day[number]:,.0f} days before the fleet's latest."
        for number in sorted(_numbers(where), key=last_day.__getitem__)
    }
    return Flags("There is no recent reading", sentences)


def _first_points(line: Timeline, where: BoolArray) -> dict[int, int]:
    """By aircraft."""
    points: IntArray = np.flatnonzero(where)
    points = points[run_starts(line.aircraft[points])]
    return dict(zip(line.aircraft[points].tolist(), points.tolist(), strict=True))


def _numbers(where: BoolArray) -> list[int]:
    return list(map(int, np.flatnonzero(where)))


def _at(line: Timeline, point: int, readings: Readings) -> str:
    return f"{line.clock[point]:,.10g} {readings.time_unit} on {_date(line.day[point])}"


def _date(day: float) -> str:
    return date_words(date_of(day))
