"""Which entries of a column mean a failure."""

import re
from dataclasses import dataclass, replace
from difflib import get_close_matches
from enum import Enum, auto

import numpy as np

from fleetdash.arrays import BoolArray, IntArray
from fleetdash.phrases import listed, quoted
from fleetdash.tables.cells.dates import is_date
from fleetdash.tables.cells.names import clean_text, name_key
from fleetdash.tables.cells.numbers import parse_cell
from fleetdash.tables.columns.contents import Contents
from fleetdash.tables.columns.header import SheetColumn
from fleetdash.tables.columns.part_clock import DATE, running_time_rank
from fleetdash.tables.columns.phrases import Phrases
from fleetdash.tables.columns.vocabulary import spellings, words
from fleetdash.tables.table import Table

FAILURE = Phrases(
    "fail*, fault*, broke*, unscheduled, unsch*, unplanned, premature, unserviceable, u s, defect*, inop*, dead, "
    "died, death, reject*, отказ*, відмов*, неисправ*, несправ*, досрочн*, ausfall, ausgefallen"
)
SURVIVAL = Phrases(
    "censor*, cens, suspen*, susp, surviv*, unfailed, running, working, operating, operational, in service, in use, "
    "ok, okay, good, pass, passed, alive, active, intact, serviceable, installed, fitted, on wing, flying, withdrawn, "
    "scheduled, sched, planned, preventive, preventative, routine, time expired, life expired, timex, life limit*, "
    "sch, time change, soft time, end of test, satisfactory, airworthy, within limits, unbroken, uncracked, "
    "undamaged, still going, still on aircraft, "
    "hard time, tbo, runout, run out, cannibal*, robbed, convenience, modification, nff, исправ*, работает, "
    "цензур*, справн*, працює, планов*, в эксплуатации, в експлуатації"
)
# As a heading, each of these is a limit or a fleet's size rather than a mark of survivors.
_NO_MARK = Phrases("tbo, life limit*, hard time, modification, runout, run out, installed, fitted")
_FILLER = Phrases(
    "still, right, remov*, replac*, change, maintenance, overhaul, unit, units, on aircraft, currently, yet, and"
)
_NEGATION = Phrases("no, not, non, never, without, не, без")
_REMOVAL = Phrases("remov*, replac*, снят*, знят*")
# These say that a unit left the record, and not why.
_UNTOLD = Phrases(
    "remov*, replac*, overhaul*, repair*, sold, transfer*, retire*, scrap*, stock, store*, spare, unknown, other, "
    "pending, tbd, lost, return*, upgrade*, swap*, new, open, closed, снят*, знят*"
)
# A survivor with one of these was taken off, and another part took its place.
_TAKEN_OFF = Phrases(
    "scheduled, sched, sch, planned, preventive, preventative, routine, expired, timex, life limit*, time change, "
    "soft time, hard time, tbo, runout, run out, cannibal*, robbed, convenience, modification, nff, no fault*, "
    "no defect*, withdrawn, remov*, replac*, overhaul*, scrap*, планов*, снят*, знят*"
)
_DAMAGE = Phrases(
    "crack*, leak*, worn, wear, seiz*, corro*, fatigue, fractur*, burn*, damage*, short*, spall*, surge, overheat*, "
    "erosion, eroded, ruptur*, shear*, jam, jammed, stuck, chaf*, delaminat*, pitting, burst, fod"
)
_STILL = Phrases("still, remains, remain, yet")
# Whoever writes these has prepared the column for analysis, and gives every other row its failure mode.
_OF_ANALYSIS = Phrases("censor*, cens, suspen*, susp, цензур*")
# A part is removed for many a reason that is no failure.
_REASON = Phrases("reason, причина снятия, причина зняття")
MODE = Phrases("mode, modes, cause, reason, mechanism, defect, причина, вид отказа, вид відмови")
_STATUS = Phrases(
    "event, status, state, outcome, result, condition, f s, f or s, disposition, indicator, removal type, "
    "type of removal, событие, статус, состояние, исход, подія, стан"
)
_ABOUT = Phrases("number, no, num, n, of, qty, count, total, units, is, has, flag, code, indicator, type, y, yes, or")
_EITHER_SENSE = Phrases("censor, censoring, cens, censorship")
_LEGEND = re.compile(r"\b([01])\s*[=:]\s*([^\W\d][^,;/()\d]*)")
_YES = {"1", "yes", "y", "true", "x", "да", "так"}
_NO = {"0", "no", "n", "false", "нет", "ні"}
_NOTHING = {"", "-", "--", "–", "—", "none", "nil", "n/a", "na"}
# Beside these, "Right" and "Left" are kinds of censoring and not sides of the aircraft.
_FOUND_LATER = {"left", "left censored", "interval", "interval censored"}
_EXACT = {"f", "exact", "uncensored", "complete", "observed"}


class Outcome(Enum):
    FAILED = auto()
    SURVIVED = auto()
    UNKNOWN = auto()


def outcome_of(text: str) -> Outcome:
    """What a word or phrase says by itself."""
    plain = " ".join(words(text))
    if plain in _EXACT or plain in _FOUND_LATER:
        return Outcome.FAILED
    if plain in ("s", "c", "right"):
        return Outcome.SURVIVED
    if _NEGATION(plain):
        rest = " ".join(word for word in words(plain) if not _NEGATION(word))
        if FAILURE(rest) or _DAMAGE(rest) or (rest and _REMOVAL.are_all_of(rest)):
            return Outcome.SURVIVED
        denies_health = rest not in ("installed", "fitted", "in use", "in service", "active", "on wing", "flying")
        return Outcome.FAILED if denies_health and outcome_of(rest) is Outcome.SURVIVED else Outcome.UNKNOWN
    if FAILURE(plain):
        return Outcome.FAILED
    if SURVIVAL(plain) and _FILLER.are_all_of(SURVIVAL.taken_from(plain)):
        return Outcome.SURVIVED
    return Outcome.UNKNOWN


def says_taken_off(entry: str) -> bool:
    """Of a survivor's status. "Not removed" and "not yet replaced" say the opposite."""
    return _TAKEN_OFF(entry) and not (_NEGATION(entry) and not FAILURE(entry))


def hints_at_survival(remark: str) -> bool:
    """It may say, among other words, that the unit has not failed."""
    return _STILL(remark) or (_NEGATION(remark) and (FAILURE(remark) or _DAMAGE(remark)))


def lists_any_reason(heading: str) -> bool:
    return _REASON(heading) and not FAILURE(heading)


def marked_by(heading: str) -> Outcome:
    """What a 1, a yes or a count means under this heading."""
    for spelling in spellings(heading)[::2]:
        # "No failure" denies it, and "No. failed" counts it.
        about = spelling if heading.casefold() == "no failure" else _ABOUT.taken_from(spelling)
        is_one_word = FAILURE.are_all_of(_FILLER.taken_from(_NEGATION.taken_from(about)))
        outcome = outcome_of(about) if len(about) > 1 else Outcome.UNKNOWN
        if (outcome is Outcome.SURVIVED and not _NO_MARK.are_all_of(about)) or (
            outcome is Outcome.FAILED and is_one_word
        ):
            return outcome
    return Outcome.UNKNOWN


def status_rank(heading: str) -> float | None:
    if (marked := marked_by(heading)) is not Outcome.UNKNOWN:
        return 0 if marked is Outcome.FAILED else 1
    if DATE(heading) or running_time_rank(heading) is not None or not _STATUS(heading):
        return None
    return 2 if any(map(_STATUS.are_all_of, spellings(heading))) else 3


@dataclass(frozen=True, eq=False)
class Status:
    """A column's distinct entries, and what each was read as."""

    column: SheetColumn
    entries: tuple[str, ...]
    which: IntArray  # each row's entry
    outcomes: tuple[Outcome, ...]
    is_guess: bool = False  # then the user is told how it was read
    in_doubt: bool = False  # and then asked, where there is a page to ask on

    def rows(self, outcome: Outcome) -> BoolArray:
        return np.array([each is outcome for each in self.outcomes])[self.which]

    def entries_that(self, outcome: Outcome) -> list[str]:
        return [entry for entry, each in zip(self.entries, self.outcomes, strict=True) if each is outcome]

    @property
    def is_complete(self) -> bool:
        return Outcome.UNKNOWN not in self.outcomes

    @property
    def holds_flags(self) -> bool:
        return any(entry_key(entry) in _YES | _NO for entry in self.entries)

    @property
    def speaks_for_itself(self) -> bool:
        """Whatever its heading, it holds words for failure or survival."""
        keys = {entry_key(entry) for entry in self.entries} - {"left", "right"}
        letters = {key for key in keys if len(key) == 1}
        if letters and not letters <= {"f", "s", "c"}:
            keys -= letters
        return any(len(words(key)) <= 4 and outcome_of(key) is not Outcome.UNKNOWN for key in keys)

    @property
    def found_at_first_inspection(self) -> BoolArray:
        """Left censored, which surpyval writes as -1."""
        return np.array([entry_key(entry) in ("-1", "left", "left censored") for entry in self.entries])[self.which]

    @property
    def found_between_inspections(self) -> BoolArray:
        keys = [entry_key(entry) for entry in self.entries]
        is_coded = self.column.label.casefold() == "c" and "0" in keys
        return np.array([key.startswith("interval") or (is_coded and key == "2") for key in keys])[self.which]


def entry_key(text: str) -> str:
    """Equal for entries that differ in case, or as 1 and 1.0 do."""
    number = parse_cell(text)[1]
    return text.casefold().rstrip(".") if np.isnan(number) else f"{number:g}"


def names_a_mode(entry: str) -> bool:
    key = entry_key(entry)
    plain = _FILLER.taken_from(_ABOUT.taken_from(key))
    is_bare = FAILURE.are_all_of(plain) or key in _EXACT | _FOUND_LATER | _YES | _NO | _NOTHING
    return not is_bare and outcome_of(key) is not Outcome.SURVIVED


def read_status(table: Table, column: SheetColumn, failed_values: tuple[str, ...] | None) -> Status:
    distinct, which = np.unique(table.codes_of(column), return_inverse=True)
    texts = [clean_text(cell) for cell in table.cells[distinct]]
    contents = Contents(table, column)
    if contents.is_dates or (DATE(column.label) and contents.may_be_serial_dates):
        texts = ["a date" if is_date(text) or parse_cell(text)[1] > 0 else text for text in texts]
    spelled: dict[str, str] = {}
    for text in texts:
        spelled.setdefault(entry_key(text), text)
    position = {key: number for number, key in enumerate(spelled)}
    which = np.array([position[entry_key(text)] for text in texts])[which]
    status = Status(column, tuple(spelled.values()), which, ())
    if failed_values is None:
        return _by_words(status, list(spelled))
    chosen = {name_key(entry_key(clean_text(value))) for value in failed_values}
    return replace(
        status, outcomes=tuple(Outcome.FAILED if name_key(key) in chosen else Outcome.SURVIVED for key in spelled)
    )


def unmatched(status: Status, failed_values: tuple[str, ...]) -> list[str]:
    keys = {name_key(entry_key(entry)) for entry in status.entries}
    return [value for value in failed_values if name_key(entry_key(clean_text(value))) not in keys]


def shown_entries(entries: list[str]) -> str:
    return listed([quoted(entry) if entry else "a blank" for entry in entries]) or "nothing"


def unknown_entry(table: Table, status: Status) -> str:
    """The question about a status that is not complete."""
    row = int(status.rows(Outcome.UNKNOWN).argmax())
    text = table.text(row, status.column)
    return (
        f"{table.place(row, status.column)}: {quoted(text) if text else 'the cell'} is neither a failure nor a "
        "survivor. Write “failed” or “running”, or name the entries that mean a failure in failed_values. "
        f"The entries are {shown_entries(list(status.entries))}."
    )


def _by_words(status: Status, keys: list[str]) -> Status:
    heading = status.column.label
    outcomes = {key: outcome_of(key) for key in keys}
    marked = marked_by(heading)
    flags = [key for key in keys if key in _YES | _NO]
    if flags and status_rank(heading) is not None:
        yes, no = Outcome.FAILED, Outcome.SURVIVED
        if marked is Outcome.SURVIVED:
            yes, no = no, yes
        # The heading may spell it out, as "Status (0 = failed)" does.
        legend = [(code, told) for code, text in _LEGEND.findall(heading) if (told := outcome_of(text)) in (yes, no)]
        if legend and (legend[0][1] is yes) != (legend[0][0] == "1"):
            yes, no = no, yes
        outcomes |= {key: yes if key in _YES else no for key in flags}
        # A column of ticks leaves the other rows blank.
        if marked is not Outcome.UNKNOWN and set(keys) <= _YES | _NOTHING:
            outcomes |= dict.fromkeys(_NOTHING.intersection(keys), no)
        in_doubt = _EITHER_SENSE(heading) and bool({"0", "1"} & set(keys)) and not legend
        return replace(status, outcomes=tuple(outcomes.values()), is_guess=True, in_doubt=in_doubt)

    unknown = [key for key in keys if outcomes[key] is Outcome.UNKNOWN]
    names = [key for key in unknown if key not in _NOTHING]
    blanks = [key for key in unknown if key in _NOTHING]
    has_survivors = Outcome.SURVIVED in outcomes.values()
    has_plain_failures = any(outcomes[key] is Outcome.FAILED and not names_a_mode(key) for key in keys)
    is_for_analysis = has_survivors and all(_OF_ANALYSIS(key) for key in keys if outcomes[key] is Outcome.SURVIVED)
    is_headed_modes = MODE(heading) and not lists_any_reason(heading)
    for key in names:
        is_word = len(key) > 1 and np.isnan(parse_cell(key)[1]) and key not in _YES | _NO
        is_misspelt = bool(get_close_matches(key, ("running", "suspended", "censored", "installed"), cutoff=0.8))
        could_be_mode = not has_plain_failures and (
            (is_for_analysis and is_word) or (is_headed_modes and key not in _YES | _NO)
        )
        if key == "a date":
            outcomes[key] = Outcome.FAILED if FAILURE(heading) or _REMOVAL(heading) else Outcome.UNKNOWN
        elif (_DAMAGE(key) and not _NEGATION(key)) or (
            could_be_mode and not (_UNTOLD(key) or SURVIVAL(key) or is_misspelt)
        ):
            outcomes[key] = Outcome.FAILED
    # No cause, and no kind of removal, is written against a unit that is still in place.
    blank_survives = _REMOVAL(heading) or ((MODE(heading) or FAILURE(heading)) and not has_survivors)
    if blank_survives:
        outcomes |= dict.fromkeys(blanks, Outcome.SURVIVED)
    in_doubt = "" in blanks and blank_survives and not _REMOVAL(heading)
    return replace(status, outcomes=tuple(outcomes.values()), is_guess=bool(unknown), in_doubt=in_doubt)
