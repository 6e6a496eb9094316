"""Synthetic files of lives that the cells cannot decide, and ordinary ones that look like them."""

import pytest

from fleetdash.errors import InputError
from fleetdash.tables.columns.settling import ColumnQuestion
from tests.tables.test_lives import EARLIER, FAILURES, IDS, LIFE, OFF, SERIALS, STATUS, SURVIVORS, csv, lives, marks

RAGGED = [*SURVIVORS, "", ""]
GROUPS = ([300, 600, 900, 1200], [50, 44, 38, 20], [0, 2, 7, 9])


def units(table):
    return table.count[table.failed].sum(), table.count[~table.failed].sum()


def choosing(**roles):
    return {"columns": {heading: role for role, heading in roles.items()}}


# Each has the file, words of the question, an answer, and the failures and survivors that the answer gives.
QUESTIONS = {
    "one list named": (
        csv("Rejected,Sound", FAILURES, RAGGED),
        'failure_lives = "Rejected", survivor_lives = "Sound"',
        choosing(failure_lives="Rejected", survivor_lives="Sound"),
        (6, 4),
    ),
    "lists of one length": (
        csv("Sound,Defective", SURVIVORS, FAILURES[:4]),
        'failure_lives = "Defective", survivor_lives = "Sound"',
        choosing(failure_lives="Defective", survivor_lives="Sound"),
        (4, 4),
    ),
    "short lives": (
        csv("Failed,Sound", [3, 5, "", ""], [4, 8, 9, 11]),
        "two lists of lives",
        choosing(failure_lives="Failed", survivor_lives="Sound"),
        (2, 4),
    ),
    "second list in hours": (
        csv("Time to failure,Hours accrued", FAILURES, RAGGED),
        "two lists of lives",
        choosing(survivor_lives="Hours accrued"),
        (6, 4),
    ),
    "out of": (
        csv("Cycles,Examined,Pitted", *GROUPS),
        'failures = "Pitted", out_of = "Examined"',
        choosing(failures="Pitted", out_of="Examined"),
        (18, 134),
    ),
    "out of a count": (
        csv("Cycles,Qty,Number pitted", *GROUPS),
        'failures = "Number pitted", out_of = "Qty"',
        choosing(failures="Number pitted", out_of="Qty"),
        (18, 134),
    ),
    "count with no status": (
        csv("Hours,Valves", GROUPS[0], [3, 1, 8, 5]),
        'count = "Valves"',
        choosing(count="Valves"),
        (17, 0),
    ),
    "smaller clock": (
        csv("Hours,HSF,Status", OFF, LIFE, STATUS),
        'life = "HSF".*last_inspected = "HSF".*entry = "HSF"',
        choosing(life="HSF"),
        (6, 4),
    ),
    "earlier age": (
        csv("Hours to failure,Borescope,Status", LIFE, EARLIER, STATUS),
        'answer. If it is the age when last seen working.*entry = "Borescope"',
        choosing(last_inspected="Borescope"),
        (6, 4),
    ),
    "two clocks": (
        csv("Gearbox hours,Seal time,Status", OFF, LIFE, STATUS),
        'life = "Seal time"',
        choosing(life="Seal time"),
        (6, 4),
    ),
    "unknown status": (
        csv("Hours,Status", LIFE, [*["Cracked"] * 6, "OK", "OK", "Fine", "Fine"]),
        "“Fine” is neither.*failed_values",
        {"failed_values": ("Cracked",)},
        (6, 4),
    ),
    "unknown reason": (
        csv("Hours,Reason", LIFE, marks("Leak", "AD compliance")),
        "“AD compliance” is neither",
        {"failed_values": ("Leak",)},
        (6, 4),
    ),
    "unknown mode beside a plain failure": (
        csv("Hours,Failure mode", LIFE, [*["Failed"] * 6, "Running", "Running", "Fine", "Fine"]),
        "“Fine” is neither",
        {"failed_values": ("Failed",)},
        (6, 4),
    ),
    "remarks": (
        csv("Hours,Remarks", LIFE, marks("", "remains with the operator for now")),
        "may be the status",
        choosing(status="Remarks") | {"failed_values": ("",)},
        (6, 4),
    ),
    "codes": (csv("Hours,Key", LIFE, marks(1, 2)), r'such as \["1"\]\. If', {"failed_values": ("1",)}, (6, 4)),
}


@pytest.mark.parametrize("name", QUESTIONS)
def test_a_doubt_is_asked_and_can_be_answered(name):
    text, question, answer, expected = QUESTIONS[name]
    with pytest.raises(ColumnQuestion, match=question) as asked:
        lives(text)
    assert units(lives(text, **answer)) == expected
    assert any(note in str(asked.value) for note in lives(text, never_ask=True).notes)


ORDINARY = {
    "both lists named": (csv("Premature,Life expired", FAILURES, RAGGED), (6, 4)),
    "large tallies": (csv("Hours,Failures", [50, 100, 150, 200], [40, 95, 120, 60]), (315, 0)),
    "both tallies": (csv("Hours,Failures,Survivors", [110, 230, 390], [40, 95, 120], [100, 30, 200]), (255, 330)),
    "costs": (csv("Serial,Hours,Cost,Work order", SERIALS, LIFE, EARLIER, OFF), (10, 0)),
    "tags": (csv("Tag,Hours,Status", IDS, LIFE, STATUS), (6, 4)),
    "modes": (csv("Hours,Failure mode", LIFE, marks("Bearing", "Running")), (6, 4)),
    "modes beside censoring": (csv("Hours,Status", LIFE, marks("Bearing", "Censored")), (6, 4)),
    "reasons for failures": (csv("Hours to failure,Reason", FAILURES, ["Bearing", "Seal"] * 3), (6, 0)),
    "airworthy": (csv("Hours,Status", LIFE, marks("Cracked", "Airworthy")), (6, 4)),
}


@pytest.mark.parametrize("name", ORDINARY)
def test_an_ordinary_file_is_not_asked_about(name):
    text, expected = ORDINARY[name]
    assert units(lives(text)) == expected


@pytest.mark.parametrize("lot", ["Lot 4", "12 Sqn"])
def test_one_space_in_every_row_divides_nothing(lot):
    table = lives("\n".join(["Time Failed,Batch ID", *(f"{life},{lot}" for life in FAILURES)]))
    assert table.time[table.count > 0].tolist() == FAILURES


def test_a_plus_marks_a_survivor():
    table = lives(csv("Cycles", [*FAILURES, *(f"{life}+" for life in SURVIVORS)]))
    assert table.time[table.failed & (table.count > 0)].tolist() == FAILURES
    assert table.time[~table.failed & (table.count > 0)].tolist() == SURVIVORS


@pytest.mark.parametrize("text", ["Hours,Status\n300,failed\n500+,failed", "Hours,Qty\n300,2\n500,4+"])
def test_a_plus_that_cannot_mark_a_survivor_is_refused(text):
    with pytest.raises(InputError, match="Row 3"):
        lives(text)
