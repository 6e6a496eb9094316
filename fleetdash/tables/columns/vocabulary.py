"""The usual names of columns, in English, Russian, Ukrainian and a few other languages."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from fleetdash.tables.cells.units import TIME_UNITS, split_unit, without_brackets
from fleetdash.tables.options import Role

ROLE_LABELS: dict[Role, str] = {
    "aircraft": "Aircraft",
    "time": "Running time",
    "date": "Date",
    "parameter": "Parameter",
    "value": "Value",
    "unit": "Unit of measure",
    "group": "Group",
    "condition": "Operating condition",
    "event": "Event",
    "nominal": "Nominal",
    "lower": "Lower limit",
    "upper": "Upper limit",
    "limit": "Limit",
}

# Within a role, an earlier line is the better match.
_USUAL_NAMES: dict[Role, list[str]] = {
    "aircraft": [
        "tail, registration, reg, rego, regn, aircraft tail, aircraft registration, aircraft reg, a c reg, ac reg, "
        "б н, бортовой вс, борт вс, бортовий пс, борт пс, регистрационный вс, "
        "регистрационный знак, реєстраційний знак, "
        "борт, бортовой, бортовий, регистрационный, регистрация, реєстраційний, реєстрація, kennzeichen, matricula",
        "aircraft, a c, ac, acft, airframe, helicopter, plane, airplane, aeroplane, msn, aircraft serial, вс, пс, "
        "воздушное судно, повітряне судно, вертолет, вертоліт, гелікоптер, самолет, літак, flugzeug, aeronave, avion",
        "engine, esn, engine s n, engine sn, "
        "engine serial, specimen, serial, sn, s n, device, machine, asset, equipment, sample, vehicle, "
        "двигатель, двигун, образец, зразок, изделие, виріб, агрегат, заводской, заводський, серийный, серійний",
        "unit, unidade, unidad, объект, об єкт, блок",
        "position, pos, side, engine position, позиция, сторона, позиція",
        "id, name, item, component",
    ],
    "time": [
        "tsn, time since new, hours since new, ttsn, ttaf, taft, aftt, total time, наработка снэ, напрацювання зпе",
        "hours, hour, hrs, hr, h, fh, efh, flight hours, flying hours, flight hrs, flt hrs, flt hours, flight time, "
        "airframe hours, aircraft hours, engine hours, operating hours, operating time, running hours, hobbs, "
        "наработка, налет, часы, час, ч, часы налета, летные часы, наработка часов, налет часов, "
        "напрацювання, наробіток, наліт, години, год, льотні години, hora, horas, heures, stunden, flugstunden",
        "cycles, cycle, fc, efc, csn, cycles since new, flight cycles, engine cycles, megacycles, kilocycles, "
        "landings, ldg, flights, sorties, циклы, цикл, цикли, посадки, полеты, польоти, ciclos",
        "tso, tsi, cso, time since overhaul, наработка ппр, tach, tach time, hobbs time, "
        "odometer, odo, odometer reading, mileage, пробег, пробіг",
        "age, time, t, days, day, weeks, months, km, время, возраст, вік, дни, сутки, дні, tempo",
    ],
    "parameter": [
        "parameter, parameters, param, characteristic, variable, metric, indicator, sensor, feature, "
        "measured parameter, параметр, показатель, показник, характеристика, parametro"
    ],
    "value": [
        "value, values, reading, readings, measurement, measured, measured value, result, "
        "значение, значення, замер, замір, показание, показання, результат, измерение, вимір, valor, wert"
    ],
    "unit": [
        "units, uom, unit of measure, unit of measurement, ед изм, ед, единица, единицы, единица измерения, "
        "единицы измерения, од вим, одиниця, одиниці, одиниця виміру, одиниці виміру"
    ],
    "group": [
        "group, batch, production batch, lot, series, base, home base, airbase, station, squadron, operator, fleet, "
        "type, aircraft type, model, variant, site, location, группа, партия, серия, база, аэродром, эскадрилья, тип, "
        "тип вс, тип пс, подразделение, група, партія, серія, аеродром, ескадрилья, підрозділ"
    ],
    "event": ["event, events, event type, событие, события, подія, події"],
    "nominal": [
        "nominal, nom, nominal value, start, start value, initial, initial value, baseline, "
        "номинал, номинальное значение, начальное значение, номінал, номінальне значення, початкове значення"
    ],
    "lower": [
        "lower, lower limit, low limit, low, min, minimum, min value, min limit, lsl, мин, минимум, нижний, "
        "нижний предел, нижняя граница, мін, мінімум, нижня, нижня межа"
    ],
    "upper": [
        "upper, upper limit, high limit, high, max, maximum, max value, max limit, usl, макс, максимум, верхний, "
        "верхний предел, верхняя граница, верхня, верхня межа"
    ],
    "limit": ["limit, limits, threshold, limit value, предел, предельное значение, межа, граничне значення"],
    "ignore": [
        "date, inspection date, date of inspection, timestamp, year, remark, remarks, note, notes, comment, comments, "
        "description, inspector, technician, signature, status, work order, row, index, no, nr, n, number, "
        "inspection, дата, дата замера, дата осмотра, примечание, примечания, комментарий, исполнитель, подпись, "
        "примітка, примітки, коментар, виконавець, підпис, п п, з п, номер"
    ],
}
_RANKS = {
    name: (role, rank)
    for role, lines in _USUAL_NAMES.items()
    for rank, line in enumerate(lines)
    for name in line.split(", ")
}
_FILLER = {"no", "nr", "num", "number", "id", "name", "code", "total", "номер", "название", "наименование", "назва"}

_HOUR_WORDS = {"hours", "hrs", "hr", "fh", "tsn", "tt", "ttis", "наработка", "налет", "напрацювання", "наліт", "годин"}
_CYCLE_WORDS = {"cycles", "csn", "landings", "циклы", "циклов", "цикли", "циклів"}
_NOT_RUNNING_TIME = {"per", "remaining", "left", "due", "next", "interval", "man", "limit", "остаток", "до", "залишок"}
_DISTANCE_WORDS = {"odometer", "odo", "distance", "пробег", "пробіг"}
_THOUSANDS = {"thousand", "thousands", "тыс", "тис", "x1000"}
# From this rank on, a name such as "Time" or "Day" may as well belong to the date.
VAGUE_TIME = 4
# From this rank on, a name such as "Serial" or "Sample" may be a part's or a sample's.
PART_OR_SAMPLE = 2
POSITION = 4
# From this rank on, a name such as "ID" or "Name" may as well belong to the row or the inspector.
VAGUE_AIRCRAFT = 5

# Hints, which only decide what a column's cells leave open.
POSITION_WORDS = {
    "wheel",
    "tyre",
    "tire",
    "brake",
    "blade",
    "cylinder",
    "cyl",
    "gear",
    "axle",
    "position",
    "pos",
}
POSITION_WORDS |= {"колесо", "лопасть", "лопать", "цилиндр", "циліндр"}
REPEAT_WORDS = {"repeat", "rep", "repetition", "replicate", "trial", "try", "attempt", "run", "повтор", "попытка"}
CONDITION_WORDS = {"mode", "regime", "condition", "phase", "rating", "power", "setting", "speed", "режим"}
# Those that an oil report lists.
ELEMENTS = {"Fe", "Cu", "Cr", "Al", "Pb", "Sn", "Ni", "Ag", "Ti", "Si", "Mg", "Mo", "Zn", "Na", "Ca", "Cd", "Mn", "Ba"}

TOTALS = {"total", "totals", "grand total", "subtotal", "sum", "average", "avg", "mean", "итого", "всего", "среднее"}
TOTALS |= {"разом", "всього", "усього", "середнє"}


@dataclass(frozen=True)
class Meaning:
    role: Role
    rank: float


def words(label: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", label))
    return re.findall(r"[^\W_]+", spaced.casefold().replace("ё", "е"))


def spellings(label: str) -> list[str]:
    """The label as the lists of names write it, and then without brackets and filler such as "No."."""
    both = (words(label), words(without_brackets(label)))
    return [" ".join(word for word in each if word not in filler) for each in both for filler in ((), _FILLER)]


@lru_cache(maxsize=4096)
def meaning(label: str) -> Meaning | None:
    """What a column of this name usually holds. Whole names only, except for time: "engine oil" is not "engine"."""
    if label == "#":
        return Meaning("ignore", 0)
    found = next((Meaning(*_RANKS[name]) for name in spellings(label) if name in _RANKS), None)
    if found is None or (found.role == "time" and found.rank >= VAGUE_TIME):
        found = _time_phrase(label) or found
    return None if found is None or _is_measured(found.role, label) else found


def _time_phrase(label: str) -> Meaning | None:
    """ "Airframe TSN (hrs)" is running time, and "Fuel (kg/hr)" and "Hours remaining" are not."""
    all_words = set(words(label))
    if all_words & _NOT_RUNNING_TIME or re.search(r"/\s*(h|hr|ч|год|cyc)", label, re.IGNORECASE):
        return None
    if all_words & _HOUR_WORDS or TIME_UNITS.get(split_unit(label)[1].casefold()) == "h":
        return Meaning("time", 1.5)
    return Meaning("time", 2.5) if all_words & _CYCLE_WORDS else None


def _is_measured(role: Role, label: str) -> bool:
    """ "T (°C)" is a temperature and "N (%)" a speed, whatever T and N mean alone."""
    unit = split_unit(label)[1]
    return bool(unit) and role in ("time", "ignore", "aircraft") and unit.casefold().rstrip(".") not in TIME_UNITS


def time_unit(label: str, unit: str) -> str:
    """The unit of a time column, from its stated unit or else its name. Hours unless something says otherwise."""
    unstated = "km or miles" if _DISTANCE_WORDS & set(words(label)) else "h"
    stated = (TIME_UNITS[word] for word in [*words(unit), *reversed(words(label))] if word in TIME_UNITS)
    found = next(stated, unstated)
    return f"thousand {found}" if _THOUSANDS & set(words(label)) else found
