"""Due lists as other programs and people write them. Each spells the same two tasks."""

import datetime

import pytest

from fleetdash.errors import InputError
from fleetdash.tables import sizes
from fleetdash.tables.formats.export import to_xlsx
from fleetdash.tables.kinds.schedule.typed import status_table, task_table
from fleetdash.tables.kinds.templates import template
from tests.due.support import LONG, STATUS, fleet, items, result

PLAIN = LONG + "A-1,Inspection,100,,12,2026-11-16,930.5,\nA-1,Hook,,,6,2026-08-31,,\n"
# 30.5 h at 2 h a day, and six months from 31 August.
EXPECTED = {("A-1", "Inspection"): ("2026-12-29", "due-soon", 30.5), ("A-1", "Hook"): ("2027-02-28", "ok", None)}
SPELLINGS = {
    "plain": PLAIN,
    "two rows": "Due list\nReg,Description,Interval,,Last done,\n,,FH,Months,Date,TSN\n"
    "A-1,Inspection,100,12,16/11/2026,930:30\n,Hook,,6,31/08/2026,\n",
    "groups above": ",,Frequency,,C/W,\nA/C,Item,Hrs,Mos,Date,Hrs\n"
    "a-1,Inspection,100,12,11/16/2026,930.5\na-1,Hook,0,6,8/31/2026,0\n",
    "units in cells": "Tail,Task No.,Description,Interval,Complied date,Complied TTAF,ATA,Man hours\n"
    "A-1,05-10-01,Inspection,100 h / 12 months,16 Nov 2026,930.5,5,12\nA-1,25-10-04,Hook,6 M,31 Aug 2026,,25,1\n",
    "a row for each clock": "Aircraft,Check,Limit,UOM,Last performed\n"
    "A-1,Inspection,100,FH,930.5\nA-1,Inspection,1,Years,2026-11-16\nA-1,Hook,6,MO,2026-08-31\n",
    "next due": "Aircraft,Task,Due at,Due date\nA-1,Inspection,1030.5 FH,2027-11-16\nA-1,Hook,,2027-02-28\n",
    "remaining": "Aircraft,Task,Hours to go,Days left\nA-1,Inspection,30:30,337\nA-1,Hook,n/a,76\n",
    "one column each": "Aircraft,Task,Interval,Last done\nA-1,Inspection,100 FH,930.5\nA-1,Hook,0.5 years,2026-08-31\n",
    "Russian": "Борт;Работа;Периодичность, ч;Периодичность, мес;Дата выполнения;Выполнено при наработке, ч\n"
    "A-1;Inspection;100;12;16.11.2026;930,5\nA-1;Hook;;6;31.08.2026;\n",
    "German": "Kennzeichen;Bezeichnung;Intervall (Std);Intervall (Monate);Letzte Datum;Letzte Stunden\n"
    "A-1;Inspection;100;12;16.11.2026;930,5\nA-1;Hook;;6;31.08.2026;\n",
    "a row of units": "Aircraft,Task,Interval,Interval,Last done,Last done\n,,(h),(months),(dd/mm/yyyy),(h)\n"
    "A-1,Inspection,100,12,16/11/2026,930.5\nA-1,Hook,,6,31/08/2026,\n",
    "sections": LONG
    + ",,-,-,-,,-,-\nA-1,,,,,,,\n,Inspection,100,,12,46342,930.5,\n,Hook,,,6,46265,,\nSigned: planner\n",
}


def dates(data):
    return items(data, "due_date", "status", "remaining_hours")


@pytest.mark.parametrize("name", SPELLINGS)
def test_every_spelling_gives_the_same_list(name):
    assert dates(fleet(SPELLINGS[name])) == EXPECTED


@pytest.mark.parametrize(
    "status",
    [
        "A/C,Type,As of,TSN,CSN,FH/day,FC/FH\nA-1,Twin,14 Dec 2026,1000:00,2000,2:00,2\n",
        "Reg,MSN,Status date,TTAF,Engine hours,Ldgs,Hours per week\nA-1,77,12/14/2026,1000,350,2000,14\n",
        "Борт;Дата;Наработка, ч;Посадки;Налет в сутки\nA-1;01.12.2026;980;1950;2\nA-1;14.12.2026;1000;2000;2,0\n",
    ],
)
def test_status_tables(status):
    assert dates(fleet(PLAIN, status)) == EXPECTED


def test_one_workbook_holds_both_tables_and_a_sheet_for_each_aircraft():
    headings = ["Task", "Interval hours", "Interval months", "Last done date", "Last done hours"]
    day = datetime.date
    book = to_xlsx(
        {
            "Readings": [
                ["Aircraft", "Date", "Hours", "Cycles", "Base", "Play"],
                ["A-1", day(2026, 1, 1), 5, 9, "X", 1],
            ],
            "Status": [["Aircraft", "Date", "Hours", "Hours per day"], ["A-1", day(2026, 12, 14), 1000, 2]],
            "A-1": [headings, ["Inspection", 100, 12, day(2026, 11, 16), 930.5], ["Hook", None, 6, day(2026, 8, 31)]],
            "A-2": [headings, ["Hook", None, 6, day(2026, 1, 31)]],
        }
    )
    assert dates(fleet(book, book)) == {("A-2", "Hook"): ("2026-07-31", "overdue", None)} | EXPECTED


@pytest.mark.parametrize("heading", ["Threshold", "Hours", "Next due APU hours", "Shelf", "Hours since last done"])
def test_a_column_that_may_be_a_limit_is_asked_about(heading):
    tasks = f"Aircraft,Task,Next due date,{heading}\nA-1,Hook,2030-01-01,900\n"
    with pytest.raises(InputError, match=f"{heading}.*may hold a limit"):
        fleet(tasks)
    assert items(fleet(tasks, due_list_columns={"next_due_hours": heading}), "status") == {
        ("A-1", "Hook"): ("overdue",)
    }
    assert items(fleet(tasks, due_list_columns={"ignore": heading}), "status") == {("A-1", "Hook"): ("ok",)}


@pytest.mark.parametrize(
    ("tasks", "message"),
    [
        ("Aircraft,Task,Interval,Last done date\nA-1,Hook,6,2026-08-31\n", "does not say whether"),
        ("Aircraft,Task,Interval FC,Interval landings\nA-1,Hook,6,7\n", "could each be"),
        ("Aircraft;Task;Next due cycles\nA-1;Hook;2.500\n", "2500 or 2.5"),
        ("Aircraft,Task,Frequency,Next due hours\nA-1,Hook,Biennial,2000\n", "may hold a limit"),
        ("Aircraft,Task,Type,Interval\nA-1,Heavy,C,6000\n", "does not say whether"),
        (STATUS, "may hold a limit|No column holds"),
    ],
)
def test_what_reads_two_ways_is_asked(tasks, message):
    with pytest.raises(InputError, match=message):
        fleet(tasks)


@pytest.mark.parametrize("interval", ["500 starts", "1 y 6 m", "100/12", "on condition", "-100 h", "1e20 h"])
def test_an_interval_that_is_not_understood_is_unknown(interval):
    data = fleet(f"Aircraft,Task,Interval,Next due date\nA-1,Odd,{interval},2030-01-01\nA-1,Hook,6 M,2030-01-01\n")
    assert items(data, "status") == {("A-1", "Hook"): ("ok",), ("A-1", "Odd"): ("unknown",)}
    assert "Row 2" in result(data).warnings[0]


def test_an_open_order_of_day_and_month_is_borrowed_or_asked():
    tasks = "Aircraft,Task,Next due date\nA-1,Hook,03/04/2027\n"
    for shown, due in (("14/12/2026", "2027-04-03"), ("12/14/2026", "2027-03-04")):
        assert dates(fleet(tasks, f"Aircraft,Date,Hours\nA-1,{shown},1000\n"))["A-1", "Hook"][0] == due
    with pytest.raises(InputError) as refusal:
        fleet(tasks)
    assert refusal.value.field == "date_order"
    assert dates(fleet(tasks, date_order="month-first"))["A-1", "Hook"][0] == "2027-03-04"
    status = "Aircraft,Date,Hours,Hours per day\nA-1,12/11/2026,1000,2\n"
    assert dates(fleet(SPELLINGS["groups above"], status))["A-1", "Inspection"][0] == "2026-12-26"


def test_repeats_are_counted_once_or_kept_apart():
    rows = ["Tyre,LH,1100", "Tyre,RH,1200", "Hook,,1300", "Hook,,1300", "Belt,,1400", "Belt,,900"]
    data = fleet("Aircraft,Task,Position,Next due hours\n" + "".join(f"A-1,{row}\n" for row in rows))
    assert [check for _, check in items(data)] == ["Belt (2)", "Tyre (LH)", "Tyre (RH)", "Hook", "Belt"]
    assert [note[:12] for note in data.tasks.notes] == ["Counted once", "Listed more "]


@pytest.mark.parametrize(
    ("written", "share"), [("10 %", 0.1), ("0.05", 0.05), ("±20 h", 0.1), ("5", 0.05), ("9 d", 0.1)]
)
def test_a_tolerance_becomes_a_share_of_the_interval(written, share):
    data = fleet(f"Aircraft,Task,Interval hours,Interval days,Tolerance,Downtime\nA-1,Hook,200,90,{written},2 weeks\n")
    assert data.tasks.rows[["tolerance", "takes_days"]].values.tolist() == [[pytest.approx(share), 14]]


def test_the_templates_are_read_without_a_word():
    found = result(fleet(template("due-list"), template("status")))
    assert found.warnings == ()
    assert list(found.items.due_date) == ["2026-12-26", "2027-05-31", "2028-03-06"]


def test_too_many_rows_are_refused(monkeypatch):
    monkeypatch.setattr(sizes, "MAX_TASKS", 3)
    for count in (4, 40):
        with pytest.raises(InputError, match="the limit is 3"):
            fleet(LONG + "A-1,Many,1,,,,,\n" * count)


def test_typed_tables_are_checked():
    rows = task_table(
        [{}, {"aircraft": " A-1", "task": "Hook", "every_hours": "1 200,5", "done_day": "2026-08-31"}]
    ).rows
    assert rows[["aircraft", "every_hours", "done_day"]].values.tolist() == [["A-1", 1200.5, 46265]]
    for wrong in (
        {"hours": -1},
        {"hours_per_day": 25},
        {"day": "soon"},
        {"aircraft": "a-1"},
        {"aircraft": "", "hours": 1},
    ):
        with pytest.raises(InputError, match="Row 2"):
            status_table([{"aircraft": "A-1"}, {"aircraft": "A-2"} | wrong])
