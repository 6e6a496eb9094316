"""What a heading of a due list says: a stage, such as last done, and a clock, such as hours."""

from functools import lru_cache
from typing import Literal, NamedTuple

from fleetdash.tables.columns.phrases import Phrases
from fleetdash.tables.columns.vocabulary import meaning, words

Stage = Literal["every", "done", "next", "left", "tolerance"]

_UNITS = {
    "hours": "h hh hr hrs hour hours fh fhs afh tah tsn ttsn tt ttaf taft aftt ttis hobbs ч час часа часы часов часах "
    "наработка налет год години годин годинах напрацювання наліт hora horas heure heures std stunden flugstunden",
    "cycles": "c cy cyc cycs cycle cycles fc fcs afc tac csn ldg ldgs lnd lndg lndgs landing landings flights цикл "
    "цикла циклы циклов циклах цикли циклів пос посадки посадок посадках ciclos pousos zyklen landungen atterrissages",
    "days": "d dy dys day days дн дни дня дней днях сут сутки суток дні днів діб dias días jours tage",
    "weeks": "w wk wks week weeks нед недели недель тижні тижнів semanas semaines wochen",
    "months": "m mo mos mon mth mths mnth mnths month months мес месяц месяца месяцы месяцев месяцах міс місяць місяці "
    "місяців mes meses mois monat monate",
    "years": "y yr yrs year years г года годы лет рік роки років ano anos año años an ans jahr jahre",
}
UNITS = {word: unit for unit, spellings in _UNITS.items() for word in spellings.split()}
DATE = Phrases("date, dated, dt, дата, datum, fecha, data")

# These hold a letter or a word that would pass for a unit or a stage.
_SET_PHRASES = Phrases("a c, c w, p c w, since new")
_DATE_PATTERN = Phrases("dd mm y*, mm dd y*, y* mm dd")
_SINCE_NEW = Phrases("time since new, total time, flight time, airframe time")
# The first that fits: "Life remaining" is what is left, and "Due limit" is the next due.
_STAGES: dict[Stage, Phrases] = {
    "tolerance": Phrases("toleran*, tol, допуск*, tolérance"),
    "left": Phrases(
        "remain*, rem, to go, togo, to run, left, due in, to due, until, to next, balance, остат*, осталось, залиш*, "
        "rest, restant*, verbleibend*, remanente*"
    ),
    "done": Phrases(
        "last, done, c w, cw, lcw, complied, compliance, performed, accomplished, completed, previous, выполн*, "
        "последн*, викон*, останн*, letzte*, durchgeführt, últim*, ultim*, realizad*, dernier*, dernière*, effectué*"
    ),
    "next": Phrases(
        "next, due, expir*, deadline, следующ*, очередн*, наступн*, nächste*, fällig*, próxim*, proxim*, vencim*, "
        "prochain*, échéance, butée"
    ),
    "every": Phrases(
        "interval*, int, intvl, frequency, freq, limit, limits, life, every, period, periodicity, repeat, tbo, "
        "периодичн*, интервал*, ресурс*, періодичн*, інтервал*, périodicité, periodicidad*, frecuencia"
    ),
}
_DUE = Phrases("next, due")
# Counted on another clock than the aircraft's, or from another start.
_OTHER_CLOCK = Phrases(
    "engine, eng, apu, component, part, prop*, tso, cso, tsi, csi, since, used, elapsed, starts, rin, rins, threshold, "
    "first, initial, двигател*, двигун*, ппр"
)
_BOOKKEEPING = Phrases(
    "ata, chapter, zone, p n, pn, s n, sn, msn, serial, part no, part number, work order, wo, w o, ref, reference, "
    "rev, revision, man, manhours, mh, labour, labor, cost, price, qty, quantity, priority, status, remark*, note*, "
    "comment*, done by, performed by, completed by, signed, est, estimated, projected, forecast, "
    "примечан*, примітк*, исполнитель, виконавець, статус, трудоемк*"
)
_PRESENT = Phrases("current, present, now, as of, per day, текущ*, поточн*")


class Heading(NamedTuple):
    stage: Stage | None
    unit: str | None  # a key of _UNITS, or "date"
    is_plain: bool  # false if it names two units, or a clock that the status table does not keep


@lru_cache(maxsize=4096)
def heading_of(label: str) -> Heading:
    stages = [stage for stage, says in _STAGES.items() if says(label)]
    units = {UNITS[word] for word in _SET_PHRASES.taken_from(label).split() if word in UNITS}
    if _SINCE_NEW(label):
        units.add("hours")
    if DATE(label) or _DATE_PATTERN(label):
        units = {"date"}
    stage = stages[0] if stages else None
    is_plain = not _OTHER_CLOCK(_SET_PHRASES.taken_from(label)) and not (stage == "done" and _DUE(label))
    if "%" in label and stage != "tolerance":
        is_plain = False
    return Heading(stage, next(iter(units)) if len(units) == 1 else None, is_plain)


def is_bookkeeping(label: str) -> bool:
    """Such as a part number, man-hours or another program's projection: no limit, whatever it holds."""
    found, heading = meaning(label), heading_of(label)
    if _PRESENT(label) and not heading.stage:
        return True
    return _BOOKKEEPING(label) or bool(found and found.role == "ignore" and not heading.unit)


def unit_named(text: str) -> str | None:
    """The unit that a whole cell names, as in "FH" or "Calendar months"."""
    named = [word for word in words(text) if word not in ("flight", "flying", "airframe", "calendar", "cal")]
    return UNITS.get(named[0]) if len(named) == 1 else None


def aircraft_rank(label: str) -> float | None:
    """A registration or an aircraft. A serial number in these tables is as likely a part's."""
    found = meaning(label)
    return found.rank if found and found.role == "aircraft" and found.rank <= 1 else None
