"""The usual names of columns, in English, Russian, Ukrainian and a few other languages."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from fleetdash.tables.options import Role
from fleetdash.tables.units import TIME_UNITS, split_unit, without_brackets

# Within a role, an earlier line is the better match.
_USUAL_NAMES: dict[Role, list[str]] = {
    "aircraft": [
        "tail, registration, reg, rego, regn, aircraft tail, aircraft registration, aircraft reg, a c reg, ac reg, "
        "борт, бортовой, бортовий, регистрационный, регистрация, реєстраційний, реєстрація, kennzeichen, matricula",
        "aircraft, a c, ac, acft, airframe, helicopter, plane, airplane, aeroplane, msn, aircraft serial, вс, пс, "
        "воздушное судно, повітряне судно, вертолет, вертоліт, гелікоптер, самолет, літак, flugzeug, aeronave, avion",
        "engine, esn, engine serial, specimen, serial, sn, s n, device, machine, asset, equipment, sample, vehicle, "
        "двигатель, двигун, образец, зразок, изделие, виріб, агрегат, заводской, заводський, серийный, серійний",
        "unit, unidade, unidad, объект, об єкт, блок",
        "id, name, item, component, position, pos, side",
    ],
    "time": [
        "tsn, time since new, hours since new, ttsn, ttaf, taft, aftt, total time, наработка снэ, напрацювання зпе",
        "hours, hour, hrs, hr, h, fh, efh, flight hours, flying hours, flight hrs, flt hrs, flt hours, flight time, "
        "airframe hours, aircraft hours, engine hours, operating hours, operating time, running hours, hobbs, "
        "наработка, налет, часы, час, ч, часы налета, летные часы, наработка часов, налет часов, "
        "напрацювання, наробіток, наліт, години, год, льотні години, hora, horas, heures, stunden, flugstunden",
        "cycles, cycle, fc, efc, csn, cycles since new, flight cycles, engine cycles, megacycles, kilocycles, "
        "landings, ldg, flights, sorties, циклы, цикл, цикли, посадки, полеты, польоти, ciclos",
        "tso, tsi, cso, time since overhaul, наработка ппр",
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
        "подразделение, група, партія, серія, аеродром, ескадрилья, підрозділ"
    ],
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
        "description, inspector, technician, signature, status, event, work order, row, index, no, nr, n, number, "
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

TOTALS = {"total", "totals", "grand total", "subtotal", "sum", "average", "avg", "mean", "итого", "всего", "среднее"}
TOTALS |= {"разом", "всього", "усього", "середнє"}


@dataclass(frozen=True)
class Meaning:
    role: Role
    rank: int


def words(label: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", label))
    return re.findall(r"[^\W_]+", spaced.casefold().replace("ё", "е"))


@lru_cache(maxsize=4096)
def meaning(label: str) -> Meaning | None:
    """What a column of this name usually holds. Whole names only: "engine oil pressure" is not "engine"."""
    if label == "#":
        return Meaning("ignore", 0)
    for text in (label, without_brackets(label)):
        all_words = words(text)
        for name in (all_words, [word for word in all_words if word not in _FILLER]):
            if found := _RANKS.get(" ".join(name)):
                return None if _is_measured(found[0], label) else Meaning(*found)
    return None


def _is_measured(role: Role, label: str) -> bool:
    """ "T (°C)" is a temperature and "N (%)" a speed, whatever T and N mean alone."""
    unit = split_unit(label)[1]
    return bool(unit) and role in ("time", "ignore", "aircraft") and unit.casefold().rstrip(".") not in TIME_UNITS


def time_unit(label: str, unit: str) -> str:
    """The unit of a time column, from its stated unit or else its name. Hours unless something says otherwise."""
    return next((TIME_UNITS[word] for word in [*words(unit), *reversed(words(label))] if word in TIME_UNITS), "h")
