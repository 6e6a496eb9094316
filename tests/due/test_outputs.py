"""The command, Python, scenarios and the files that they write."""

import datetime
import json
import re

import openpyxl
import pandas as pd
import pytest
from typer.testing import CliRunner

import fleetdash
from fleetdash.briefing.snapshot import pack_report, unpack
from fleetdash.cli import app
from fleetdash.questions import ANALYSES
from fleetdash.reports.calendar_file import to_ics
from fleetdash.reports.due.report import report
from tests.due.support import FILES, LONG, TODAY, fleet, result

TASKS, STATUS = FILES / "due-list.csv", FILES / "status.csv"
ARGUMENTS = ["due", str(TASKS), "--status", str(STATUS), "--today", "2026-12-14"]
KEYS = ["aircraft", "check", "limited_by", "due_date", "status"]
KEYS += ["remaining_hours", "remaining_cycles", "remaining_days"]


def test_the_command_python_and_a_scenario_agree(command):
    printed = json.loads(command(*ARGUMENTS, "--format", "json").stdout)
    assert [[item[key] for key in KEYS] for item in printed["items"]] == [
        ["H-02", "600 h inspection", "days", "2026-11-20", "overdue", 79.5, None, -24],
        ["H-01", "100 h inspection", "hours", "2026-12-26", "due-soon", 31, None, 337],
        ["H-01", "Cargo hook", "days", "2027-02-28", "ok", None, None, 76],
        ["H-02", "Mast nut", "cycles", "2027-04-13", "ok", 579.5, 900, None],
    ]
    answer = fleetdash.due(TASKS, pd.read_csv(STATUS), today=TODAY)
    assert answer.to_dict() == printed
    assert list(answer.to_frame().due_date.astype(str)) == [item["due_date"] for item in printed["items"]]
    scenario = {"analysis": "due", "due_list": TASKS, "status": STATUS, "today": TODAY}
    assert fleetdash.run(scenario).to_dict() == printed


def test_tasks_and_forecasts_stand_in_one_list():
    readings = pd.DataFrame({"Aircraft": "H-01", "Hours": [8190.5, 8290.5, 8390.5, 8490.5], "Play": [1, 2.1, 2.9, 4]})
    readings["Date"] = pd.date_range(end=TODAY, periods=4, freq="40D")
    answer = fleetdash.due(TASKS, STATUS, readings=fleetdash.read_fleet(readings, limit=6), today=TODAY)
    assert list(answer.to_frame().check[:3]) == ["600 h inspection", "100 h inspection", "Play"]
    scenario = {"analysis": "due", "data": readings, "limit": 6, "due_list": TASKS, "status": STATUS, "today": TODAY}
    assert fleetdash.run(scenario).to_dict()["items"] == answer.to_dict()["items"]


def test_a_doubt_names_the_flag_that_settles_it(tmp_path):
    (tasks := tmp_path / "tasks.csv").write_text("Aircraft,Task,Next due date,Shelf\nH-01,Hook,2030-01-01,8000\n")
    arguments = ["due", str(tasks), *ARGUMENTS[2:], "--format", "csv"]
    assert '--due-list-column next_due_hours="Shelf"' in str(CliRunner().invoke(app, arguments).exception)
    assert ",overdue," in CliRunner().invoke(app, [*arguments, "--due-list-column", "next_due_hours=Shelf"]).stdout
    with pytest.raises(fleetdash.InputError) as refusal:
        fleetdash.due(TASKS, STATUS, status_sheet="None such")
    assert refusal.value.field == "status_sheet"


def test_a_workbook_has_real_dates(tmp_path):
    CliRunner().invoke(app, [*ARGUMENTS, "--output", str(tmp_path / "due.xlsx")], catch_exceptions=False)
    headings, first, *_ = openpyxl.load_workbook(tmp_path / "due.xlsx")["Due list"].values
    assert first[headings.index("Due")] == datetime.datetime(2026, 11, 20)


def events(data, today):
    content = to_ics(report(result(data, today=today)).calendar, "Due list", today)
    assert all(len(line) <= 75 and "\n" not in line.decode() for line in content.split(b"\r\n"))
    blocks = re.findall(r"BEGIN:VEVENT\r\n(.*?)\r\nEND:VEVENT", content.replace(b"\r\n ", b"").decode(), re.DOTALL)
    return [dict(line.split(":", 1) for line in block.split("\r\n")) for block in blocks]


def test_a_calendar_keeps_every_item_and_its_identity():
    name = "Осмотр; втулки, \\ END:VEVENT " * 4
    data = fleet(f'{LONG}A-1,Past,5,,,,990,\nA-1,"{name}",20,,,,990,\nA-2,Open,5,,,,,\n')
    found, later = events(data, TODAY), events(data, TODAY + datetime.timedelta(9))
    assert [(each["DTSTART;VALUE=DATE"], each["SUMMARY"]) for each in found] == [
        ("20261214", "Overdue: A-1: Past"),
        ("20261219", "A-1: " + (r"Осмотр\; втулки\, \\ END:VEVENT " * 4).strip()),
        ("20261214", "Date unknown: A-2: Open"),
    ]
    assert len({each["UID"] for each in found + later}) == 3
    assert int(later[0]["SEQUENCE"]) > int(found[0]["SEQUENCE"])


def test_what_is_saved_records_its_day():
    checked = ANALYSES["due"].checked
    before = datetime.date.today().isoformat()
    assert before <= checked({"data": "0123456789ab"})["today"] <= datetime.date.today().isoformat()
    assert checked({})["today"] == "2026-12-14"
    assert checked({"today": "2027-01-31"})["today"] == "2027-01-31"
    made = report(result(fleet(LONG + "A-1,Past,5,,,,990,\n")))
    assert unpack(json.loads(json.dumps(pack_report(made)))).basis == made.basis
    assert made.basis.count("airworthiness") == 1
