"""Files of lives in the layouts that people keep. All are synthetic, and most hold the same ten units."""

import datetime

import numpy as np
import pytest

from fleetdash.errors import InputError
from fleetdash.tables.columns.settling import ColumnQuestion
from fleetdash.tables.formats.export import to_xlsx
from fleetdash.tables.kinds.lives import StatusEntry, read_lives
from fleetdash.tables.options import ReadOptions
from tests.support import source

FAILURES, SURVIVORS = [640, 910, 1180, 1330, 1720, 2050], [800, 1500, 1900, 2200]
LIFE = FAILURES + SURVIVORS
ON = [11240, 13480, 9860, 15020, 12510, 14300, 10150, 16420, 12880, 13990]
OFF = [on + life for on, life in zip(ON, LIFE, strict=True)]
EARLIER = [500, 700, 1000, 1200, 1500, 1800, 0, 900, 1400, 1900]
SERIALS = [f"P{207 + 13 * number}" for number in range(10)]
IDS = [104, 101, 117, 109, 112, 121, 103, 126, 115, 108]
MODES = ["Wear", "Surge", "Wear", "Wear", "Surge", "Wear"]
BLANKS = [""] * 4


def marks(failed, survived):
    return [failed] * 6 + [survived] * 4


STATUS = marks("failed", "running")


def csv(headings, *columns):
    rows = [",".join(f'"{cell}"' for cell in row) for row in zip(*columns, strict=True)]
    return "\n".join([headings, *rows])


def dates(days, form="%Y-%m-%d"):
    return [day and (datetime.date(1990, 1, 1) + datetime.timedelta(day - 5000)).strftime(form) for day in days]


def lives(text, **options):
    return read_lives(source(text, "lives.csv"), ReadOptions(**options))


def of_units(table, values, failed):
    rows = table.failed == failed
    return np.repeat(values[rows], table.count[rows].astype(int)).tolist()


def outcome(table):
    return sorted(of_units(table, table.time, True)), sorted(of_units(table, table.time, False))


THE_TEN = [
    # The airframe's clock beside the part's.
    csv("Serial,Aircraft TSN,Hours to failure,Status", SERIALS, ON, LIFE, STATUS),
    csv("A/C hrs,Hours,Status", ON, LIFE, STATUS),
    csv("TTAF,TSN,Status", [f"{on:,}" for on in ON], LIFE, STATUS),
    csv("TSN,Time on wing,Status", ON, LIFE, STATUS),
    csv("Airframe hours at failure,Component hours,Status", OFF, LIFE, STATUS),
    csv("Aircraft hours,Hours on aircraft,Status", ON, LIFE, STATUS),
    csv("Tail,Total time,Hours,Status", "ABABABABAB", [9000, 7000] * 5, LIFE, STATUS),
    csv("Hours,Life limit,Hours remaining,Status", LIFE, [3000] * 10, [3000 - each for each in LIFE], STATUS),
    csv("Hours,Cycles,Cost,Status", LIFE, [each // 2 for each in LIFE], EARLIER, STATUS),
    csv("Time,Hours,Status", ["14:30", "09:10"] * 5, LIFE, STATUS),
    csv("Repair time (h),time,Month,TBO,failed", [2, 8] * 5, LIFE, [3, 11] * 5, [3000] * 10, marks(1, 0)),
    csv("Failure no,Defect,Mod state,Hours,Status", IDS, ["crack", "wear"] * 5, ["pre", "post"] * 5, LIFE, STATUS),
    csv("Hours at removal,Status", LIFE, STATUS),
    csv("Hours installed,Status", LIFE, STATUS),
    csv("Time in service,Status", LIFE, STATUS),
    csv("Life in hours,Status", LIFE, STATUS),
    # On and off.
    csv("Serial,Hours at install,Hours at removal,Status", SERIALS, ON, OFF, STATUS),
    csv("Hrs On,Hrs Off,Status", ON, OFF, STATUS),
    csv("Time on,Time off,Status", ON, OFF, STATUS),
    csv("Hours in,Hours out,Status", ON, OFF, STATUS),
    csv("Hours installed,Hours removed,Status", ON, OFF, STATUS),
    csv("Fitted at,Removed at,Status", ON, OFF, STATUS),
    csv("A/C TSN on,A/C TSN off,Reason", ON, OFF, marks("Failed", "Time expired")),
    csv("Installed (FH),Failed (FH),Current FH", ON, OFF[:6] + BLANKS, [20000] * 6 + OFF[6:]),
    csv("Hours on,Hours off,Hours run,Status", ON, OFF, LIFE, STATUS),
    csv("Date on,Hours on,Date off,Hours off,Status", dates(ON), ON, dates([o + 9 for o in OFF]), OFF, STATUS),
    csv("Aircraft hours at install,Hours to failure,Status", ON, LIFE, STATUS),
    # Two lists.
    csv("Failure hours,Suspension hours", FAILURES, [*SURVIVORS, "", ""]),
    csv("Survivors,Failures", [*SURVIVORS, "", ""], FAILURES),
    csv("Failed (h),Still running (h)", FAILURES, [*SURVIVORS, "", ""]),
    csv("Failed at,Running", FAILURES, [*SURVIVORS, "", ""]),
    csv("Failure times,Censored", FAILURES, [*SURVIVORS, "", ""]),
    csv("TTF,Running hours", FAILURES, [*SURVIVORS, "", ""]),
    csv("Serial,Hours at failure,Current hours", SERIALS, FAILURES + BLANKS, [""] * 6 + SURVIVORS),
    to_xlsx({"Failures": [["Hours"], *zip(FAILURES)], "Suspensions": [["Hours"], *zip(SURVIVORS)]}),
    # Statuses.
    csv("Serial,Hours,Removal type", SERIALS, LIFE, marks("Unscheduled", "Scheduled")),
    csv("Hours,Kind", LIFE, marks("Unplanned", "Planned")),
    csv("Hours,Removal type", LIFE, marks("Unscheduled", "")),
    csv("Serial,Hours,Status", SERIALS, LIFE, marks("Unscheduled removal", "Installed")),
    csv("Hours,Event", LIFE, marks("Failed", "Right")),
    csv("Hours,Censoring", LIFE, marks("Exact", "Right")),
    csv("Hours,Result", LIFE, marks("Fail", "Pass")),
    csv("Hours,State", LIFE, marks("Not working", "Not failed")),
    csv("Hours,Mode", LIFE, MODES + ["Suspended"] * 4),
    csv("Hours,Status", LIFE, MODES + ["Still in service"] * 4),
    csv("Hours,Cause of failure", LIFE, MODES + ["None"] * 4),
    csv("Hours,Failure mode", LIFE, MODES + BLANKS),
    csv("Hours,Reason for removal", LIFE, [*MODES, "Scheduled overhaul", "Time change", "NFF", "Robbed"]),
    csv("Hours,Status,Failure mode", LIFE, STATUS, MODES + BLANKS),
    csv("Hours,Failed?", LIFE, marks("X", "")),
    csv("Hours,In service", LIFE, marks("N", "Y")),
    csv("Hours,Censored", LIFE, marks(0, 1)),
    csv("Hours,Status (0 = failed)", LIFE, marks(0, 1)),
    csv("Hours,Censor (0=censored)", LIFE, marks(1, 0)),
    csv("Hours,Failure date", LIFE, dates(ON[:6]) + BLANKS),
    csv("Hours,Condition,Outcome", LIFE, ["New", "Overhauled"] * 5, STATUS),
    csv("Hours,Side,Remarks,Status", LIFE, ["Left", "Right"] * 5, ["ok", ""] * 5, STATUS),
    csv("State F or S,State End Time,Subset ID 1", marks("F", "S"), LIFE, "AAABBBAABB"),
    csv("640,Failed", LIFE[1:], STATUS[1:]),
    # Names that are no counts.
    csv("Number,Hours,Status", range(1, 11), LIFE, STATUS),
    csv("Number,Hours,Status", [3, 1, 2, 6, 5, 4, 9, 10, 8, 7], LIFE, STATUS),
    csv("Unit No.,Entry,Hours,Status", IDS, range(1, 11), LIFE, STATUS),
    csv("Part,Hours,Status", SERIALS, LIFE, STATUS),
    csv("Part,Hours,Status", ["Left pump", "Right pump"] * 5, LIFE, STATUS),
]


def heading_of(text):
    return text.split("\n")[0] if isinstance(text, str) else "two sheets"


@pytest.mark.parametrize("text", THE_TEN, ids=heading_of)
def test_the_same_ten_units_in_many_layouts(text):
    table = lives(text)
    assert outcome(table) == (FAILURES, SURVIVORS)
    assert (table.time_unit, table.last_seen_working, table.entry_age) == ("h", None, None)
    assert table.sentence.startswith("6 failures and 4 still running; li")


@pytest.mark.parametrize(
    ("text", "named", "remedy"),
    [
        (csv("TSN,TSO,Status", ON, LIFE, STATUS), "“TSN” and “TSO”", {"columns": {"TSO": "life"}}),
        (csv("Engine hours,Pump hours,Status", ON, LIFE, STATUS), "“Pump hours”", {"columns": {"B": "life"}}),
        (csv("Aircraft hours,Run,Status", ON, LIFE, STATUS), "“Run”", {"columns": {"Run": "life"}}),
        (csv("Number,Hours,Status", IDS, LIFE, STATUS), "“Number”", {"columns": {"Number": "ignore"}}),
        (csv("time,c", LIFE, [-1, 0, 0, -1, 0, 0, 1, 1, 1, 1]), "“c”", {"failed_values": ("0", "-1")}),
        (csv("Hours,Status", LIFE, marks(2, 1)), "“2”", {"failed_values": ("2.0",)}),
        (csv("Hours,Status", LIFE, marks("Removed", "Installed")), "“Removed”", {"failed_values": ("removed",)}),
        (csv("Hours,Status", LIFE, [*STATUS[:9], "runing"]), "“runing”", {"failed_values": ("failed",)}),
        (csv("Hours,Typ", LIFE, marks("kaputt", "heil")), "“Typ”", {"failed_values": ("kaputt",)}),
        (csv("Hours,Type", LIFE, marks("UR", "PM")), "“Type”", {"failed_values": ("UR",)}),
        (csv("Start,Hours,Status", EARLIER, LIFE, STATUS), "“Start”", {"columns": {"Start": "ignore"}}),
        (csv("Hours,U or S", LIFE, marks("U", "S")), "“U or S”", {"failed_values": ("U",)}),
        (csv("Hours,Status,Result", LIFE, STATUS, ["Fail", "Pass"] * 5), "“Result”", {"columns": {"Status": "status"}}),
        (
            csv("Start hours,End hours,Status", ON, OFF, STATUS),
            "“Start hours” and “End hours”",
            {"columns": {"Start hours": "hours_on", "End hours": "hours_off"}},
        ),
        (
            csv("Hours at install,Hours,Status", ON, OFF, STATUS),
            "“Hours at install”",
            {"columns": {"A": "hours_on", "B": "hours_off"}},
        ),
        (csv("Prior,Hours,Status", EARLIER, LIFE, STATUS), "“Prior”", {"columns": {"Prior": "ignore"}}),
        (
            csv("Component,Hours,Status", ["Starter", "Pump"] * 5, LIFE, STATUS),
            "“Pump” and “Starter”",
            {"columns": {"Component": "ignore"}},
        ),
    ],
    ids=lambda value: heading_of(value) if isinstance(value, str) else "",
)
def test_a_doubt_is_asked_and_the_remedy_settles_it(text, named, remedy):
    with pytest.raises(ColumnQuestion, match=f"^lives.csv: .*{named}") as question:
        lives(text)
    assert question.value.settling.table.columns
    assert outcome(lives(text, **remedy)) == (FAILURES, SURVIVORS)


@pytest.mark.parametrize(
    ("text", "failures", "units"),
    [
        (csv("TSN,TSO,Status", ON, LIFE, STATUS), ON[:6], 10),
        (csv("Number,Hours,Status", IDS, LIFE, STATUS), FAILURES, sum(IDS)),
        (csv("Hours,Typ", LIFE, marks("kaputt", "heil")), LIFE, 10),
        ("Hours,Failed,Units\n500,1,20\n1000,3,25", [500, 1000], 95),
    ],
)
def test_a_stored_file_keeps_its_reading_and_is_warned_of(text, failures, units):
    table = lives(text, never_ask=True)
    assert (set(outcome(table)[0]), table.count.sum()) == (set(failures), units)
    assert any("columns = {" in note for note in table.notes)


@pytest.mark.parametrize(
    "text", ["Hours,Entry age\n900,100\n500,0\n300,400", "Hours,Removal type\n900,UR\n500,PM\n300,UR"]
)
def test_a_stored_file_opens_without_a_column_that_cannot_be_read(text):
    table = lives(text, never_ask=True)
    assert (outcome(table), table.entry_age) == (([300, 500, 900], []), None)
    assert any(note.startswith("Row") for note in table.notes)


def test_an_ordinary_file_gets_no_notes():
    table = lives(csv("Part,Hours,Status", ["Starter"] * 10, LIFE, STATUS))
    assert (table.notes, table.name, table.mode) == ((), "Starter", None)
    assert table.sentence == "6 failures and 4 still running; life from “Hours”"


def test_censor_keeps_its_reading_but_gives_both_counts():
    text = csv("Hours,Censor", LIFE, marks(1, 0))
    table = lives(text)
    assert (outcome(table), table.status_in_doubt) == ((SURVIVORS, FAILURES), True)
    assert set(table.status_entries) == {StatusEntry("1", 6, False), StatusEntry("0", 4, True)}
    assert all(words in table.notes[0] for words in ("“Censor”", "4 units", "6 units", 'failed_values = ["1"]'))
    settled = lives(text, failed_values=("1",))
    assert (outcome(settled), settled.status_in_doubt, settled.notes) == ((FAILURES, SURVIVORS), False, ())


def test_failed_values_overrule_any_word():
    assert outcome(lives(csv("Hours,Status", LIFE, STATUS), failed_values=("Running",))) == (SURVIVORS, FAILURES)


@pytest.mark.parametrize("text", [csv("Hours,Status", LIFE, STATUS), csv("Hours", LIFE)])
def test_a_failed_value_that_matches_nothing_is_refused(text):
    with pytest.raises(ColumnQuestion, match="“broken”") as question:
        lives(text, failed_values=("failed", "broken"))
    assert question.value.field == "failed_values"


@pytest.mark.parametrize("headings", ["Hours,Mode", "Hours,Status"])
def test_failure_modes_are_kept(headings):
    table = lives(csv(headings, LIFE, MODES + ["Suspended"] * 4))
    assert [table.mode_names[each] for each in of_units(table, table.mode, True)] == MODES


@pytest.mark.parametrize("heading", ["No. of units", "Number", "n", "Number in State", "Pcs", "Qty"])
def test_counts(heading):
    table = lives(csv(f"Hours,Failed,{heading}", LIFE, marks(1, 0), [1, 1, 2, 1, 1, 1, 12, 30, 25, 40]))
    assert table.sentence.startswith("7 failures and 107 still running")


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        (csv("Miles,Status", LIFE, STATUS), "miles"),
        (csv("Odometer (km),Status", LIFE, STATUS), "km"),
        (csv("Aircraft hours,Cycles to failure,Status", ON, LIFE, STATUS), "cycles"),
        (csv("Life,Status", [f"{each} km" for each in LIFE], STATUS), "km"),
        (csv("Life,Units,Status", LIFE, ["cycles"] * 10, STATUS), "cycles"),
        (csv("Landings on,Landings off,Status", ON, OFF, STATUS), "landings"),
        (csv("Installed,Removed,Status", dates(ON), dates(OFF), STATUS), "days"),
        (csv("Date fitted,Date off,Status", dates(ON, "%d-%b-%y"), dates(OFF, "%m/%d/%Y"), STATUS), "days"),
        (csv("Install date,Failure date,Status", [30000 + o for o in ON], [30000 + o for o in OFF], STATUS), "days"),
        (csv("In service date,Failed on,As of", dates(ON), dates(OFF[:6] + BLANKS), dates(OFF)), "days"),
    ],
    ids=heading_of,
)
def test_a_life_keeps_its_own_unit(text, unit):
    table = lives(text)
    assert (outcome(table), table.time_unit) == ((FAILURES, SURVIVORS), unit)


def test_a_part_with_no_date_of_removal_runs_to_the_last_date():
    table = lives("Installed,Removed\n2024-01-01,2024-01-31\n2024-01-11,\n2024-02-01,2024-03-01")
    assert outcome(table) == ([29, 30], [50])
    assert "until 2024-03-01" in table.notes[0]


@pytest.mark.parametrize(
    "text",
    [
        "Number in State,Last Inspected,State F or S,State End Time\n2,0,F,500\n5,500,F,1000\n16,1000,S,1000",
        "Start,End,Frequency\n*,500,2\n500,1000,5\n1000,*,16",
        "From (h),To (h),Qty\n0,500,2\n500,1000,5\n1000,,16",
        "Hours last seen OK,Hours,Status,Qty\n,500,failed,2\n500,1000,failed,5\n,1000,ok,16",
        "Start,End,Failures,Survivors\n0,500,2,0\n500,1000,5,16",
        "Lower,Upper,Number failed\n0,500,2\n500,1000,5\n1000,inf,16",
    ],
    ids=heading_of,
)
def test_failures_between_inspections(text):
    table = lives(text)
    assert outcome(table) == ([500] * 2 + [1000] * 5, [1000] * 16)
    assert of_units(table, table.last_seen_working, True) == [0] * 2 + [500] * 5
    assert of_units(table, table.last_seen_working, False) == [1000] * 16


def test_inspections_known_by_their_dates():
    table = lives("Fitted,Last inspected,Found failed\n2024-01-01,2024-01-11,2024-01-31\n2024-01-01,2024-02-10,")
    assert (outcome(table), of_units(table, table.last_seen_working, True)) == (([30], [40]), [10])


def test_left_censored_codes_are_failures_found_at_the_first_inspection():
    table = lives("x,c\n640,-1\n910,0\n800,1", failed_values=("0", "-1"))
    assert of_units(table, table.last_seen_working, True) == [0, 910]


def test_groups_inspected_once():
    text = "Hours,Failed,Units\n500,1,20\n1000,3,25"
    with pytest.raises(ColumnQuestion, match="“Failed” seems to count failures out of “Units”"):
        lives(text)
    table = lives(text, columns={"Units": "out_of"})
    assert outcome(table) == ([500, 1000, 1000, 1000], [500] * 19 + [1000] * 22)
    assert of_units(table, table.last_seen_working, True) == [0] * 4


@pytest.mark.parametrize("heading", ["entry", "Age at entry", "Hours when first observed", "tl"])
def test_age_at_entry(heading):
    table = lives(csv(f"time,event,{heading}", LIFE, marks(1, 0), EARLIER))
    assert of_units(table, table.entry_age, True) + of_units(table, table.entry_age, False) == EARLIER


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (csv("Serial,Failure date,Status", SERIALS, [45000 + each for each in LIFE], STATUS), "“Failure date”.*dates"),
        (csv("When,Status", [45000 + each for each in LIFE], STATUS), "“When” seems to hold dates"),
        (csv("Failure date,Status", dates(ON), STATUS), "both installation and removal"),
        ("Installed,Removed\n01/02/2024,03/04/2024", "the day or the month first"),
        ("Hours,Failed,Tested\n500,1,20\n1000,3,25", "out of “Tested”"),
        ("Hours,Failed,Units\n500,1,20\n1000,0,25", "out of “Units”"),
        ("Hours,Failed,Surviving\n500,1,19\n1000,3,16\n1500,2,14", "same units"),
        ("Hours,Status,Heads\n500,F,1\n700,F,1\n900,S,30", "“Heads” is not used, but may be the count"),
        ("Serial,Hours\nA,640\nB,910\nSuspensions\nC,800", "“Suspensions”"),
        ("Hours on,Hours off\n100,900\n200,700\n800,300", "Row 4.*less than “Hours on”"),
        ("Hours on,Hours off\n100,900\n200,", "Row 3.*reading now"),
        ("Hours,Entry age\n900,100\n500,0\n300,400", "Row 4.*more than the unit's life"),
        ("Hours,Status,Qty\n900,F,2 pcs\n500,S,12 pcs", "“2 pcs” is not a number"),
        ("TSN at install,TSN at removal\n100,900\n400,1500", "the part's own ages"),
        ("Hours,Status\n900,Interval\n500,Right", "Last inspected"),
    ],
    ids=heading_of,
)
def test_what_cannot_be_read_is_refused_with_the_cause(text, words):
    with pytest.raises(InputError, match=words):
        lives(text)


def test_survivors_far_down_a_long_file_are_found():
    table = lives("Hours,Kind\n" + "900,Unscheduled\n" * 60_000 + "800,Scheduled\n")
    assert table.sentence.startswith("60,000 failures and 1 still running")
