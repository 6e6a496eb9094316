import json

import numpy as np
import pytest

import fleetdash
from fleetdash.analyses.due.aircraft_status import present_status
from fleetdash.errors import InputError
from fleetdash.tables.kinds.demo import DEMO_ID, demo_fleet
from fleetdash.web.app import create_app
from fleetdash.web.settings import Settings
from fleetdash.workspace.store import Workspace
from tests.spares.support import KEPT, MIXED, REMOVALS, WEAR_OUT, aged, found
from tests.support import read

ONE_CHECK = {
    **{"analysis": "programme", "periods": 2, "hours_per_period": [40, 60], "max_hours_per_aircraft": 50},
    **{"hangar_slots": 1, "check_periods": 1, "life_after_check": 500, "start_month": "2027-02"},
    "aircraft": [{"name": "A", "remaining_hours": 400}, {"name": "B", "remaining_hours": 300}],
}


def by_month(result):
    return {row["month"]: pytest.approx(row["expected_spares"]) for row in result["periods"]}


def test_parts_fly_with_their_aircraft_in_a_kept_plan_from_today_on():
    asked = {"saved": KEPT, "programme": "plan", "mtbr_hours": 10, "parts": [{"aircraft": "a", "count": 2}]}
    assert by_month(found(**asked, today="2027-01-25")) == {"2027-01": 14, "2027-02": 2.8}
    assert by_month(found(**asked, today="2027-01-30")) == {"2027-01": 4, "2027-02": 2.8}
    early = found(**asked, today="2027-01-20")
    assert by_month(early) == {"2027-01": 14 + 6, "2027-02": 2.8}
    assert "Until the programme starts on 25 Jan 2027" in early["assumed"][-1]
    with pytest.raises(InputError, match="programme: it ended on 7 Feb 2027"):
        found(**asked, today="2027-03-01")


def test_a_programme_with_one_check_is_named_by_its_path(tmp_path):
    (tmp_path / "plan.json").write_text(json.dumps(ONE_CHECK))
    scenario = {"analysis": "spares", "mtbr_hours": 10, "parts": 2, "today": "2027-02-01"}
    result = fleetdash.run(scenario | {"programme": tmp_path / "plan.json"}).to_dict()
    assert by_month(result) == {"2027-02": 4, "2027-03": 6}


def test_a_file_of_parts_flies_at_each_aircrafts_use_and_a_stranger_is_named():
    use = present_status(demo_fleet(DEMO_ID)).set_index("aircraft").hours_per_day
    files = {"parts": "Serial,Aircraft,TSN\nD1,H-01,10\nD2,H-02,500\nD3,X-9,70\n"}
    result = found(files=files, parts="parts", mtbr_hours=100, data=DEMO_ID, months=1)
    assert result["expected_spares"] == pytest.approx((use["H-01"] + use["H-02"] + use.mean()) * 31 / 100)
    assert "no flying for “X-9”" in result["assumed"][-1]
    assert not any("damage" in warning for warning in result["warnings"])


def test_parts_with_no_ages_are_said_to_be_taken_as_new():
    listed = found(files={"parts": "Serial\nD1\nD2\nD3\n"}, parts="parts", law=WEAR_OUT, horizon_hours=400)
    assert listed["expected_spares"] == found(parts=aged([0] * 3), law=WEAR_OUT, horizon_hours=400)["expected_spares"]
    assert "No age is given for 3 parts, taken here as new" in listed["warnings"][0]


def test_a_first_part_with_a_blank_age_is_not_lost_in_the_header():
    files = {"parts": "Serial,Aircraft,TSN\nD1,H-01,\nD2,H-02,309\nD3,H-03,1349\n"}
    with pytest.raises(InputError, match="Row 2, column “TSN”: the cell is blank"):
        found(files=files, parts="parts", law=WEAR_OUT, horizon_hours=400)


def test_installed_parts_join_a_record_of_failures_only_when_asked():
    failures = [380, 610, 820, 950, 1210, 1330]
    asked = {"failure_hours": failures, "parts": aged(300 + 60 * np.arange(18)), "horizon_hours": 50}
    apart, joined = found(**asked), found(**asked, installed_in_fit=True)
    whole = found(files={"lives": REMOVALS}, lives="lives", horizon_hours=50)
    assert joined["expected_spares"] == pytest.approx(whole["expected_spares"])
    assert apart["expected_spares"] > 1.5 * joined["expected_spares"]
    assert "holds failures only" in apart["assumed"][0]


def test_wear_that_rises_in_a_straight_line_is_replaced_in_the_month_that_it_reaches_its_limit():
    days = np.arange(0, 101, 10)
    rows = [
        f"{name},{np.datetime64('2027-01-01') + day},{2 * day},{rate * day + 0.01 * (-1) ** n:.2f}\n"
        for name, rate in {"A": 0.074, "B": 0.06, "C": 0.11}.items()
        for n, day in enumerate(days.tolist())
    ]
    fleet = read("Aircraft,Date,Hours,Play\n" + "".join(rows), "Parameter,Upper\nPlay,10\n")
    listed = found(fleet=fleet, data="own", today="2027-04-11", months=6)["wear_replacements"]
    assert (listed[0]["month"], listed[0]["over_limit"]) == ("2027-04", 1)
    likeliest = {row["aircraft"][0]: row["month"] for row in listed if row["expected"] > 0.5}
    assert likeliest == {"C": "2027-04", "A": "2027-05", "B": "2027-06"}
    assert sum(row["expected"] for row in listed) == pytest.approx(3, abs=0.05)


@pytest.mark.parametrize(
    ("changes", "field", "words"),
    [
        ({"overhaul_hours": 1000}, "overhaul_hours", "6 parts are older than the overhaul life of 1,000 h"),
        ({"service_level": 1.2}, "service_level", "between 0 and 1"),
        ({"mtbr_hours": 100}, "mtbr_hours", "Keep one"),
        ({"law": None}, "law", "give the part's life"),
        ({"parts": None}, "parts", "give the installed parts"),
        ({"parts": [{"count": 60_000}] * 2}, "parts", "1 to 100,000"),
        ({"horizon_hours": None}, "horizon_hours", "or a fleet, or a programme"),
        ({"horizon_hours": 1e6}, "horizon_hours", "limit of 200 lives"),
        ({"lead_time_days": 30}, "lead_time_days", "days need a calendar"),
        ({"planned_replacement_cost": 1}, "replacement_cost", "it is needed"),
    ],
)
def test_a_wrong_input_is_refused_by_name(changes, field, words):
    with pytest.raises(InputError, match=words) as refusal:
        found(**{"law": WEAR_OUT, "parts": MIXED, "horizon_hours": 700} | changes)
    assert refusal.value.field == field


def test_a_saved_scenario_names_a_saved_programme_and_opens_on_the_page_as_it_was(tmp_path):
    site = create_app(Settings(tmp_path)).server.extensions["fleetdash"]
    question, plan = site.questions["spares"], Workspace(tmp_path).scenarios.add("Winter", "", KEPT)
    query = {"life": "mean", "mtbr_hours": "10", "typed_parts": '[["B","","3"]]', "programme": plan}
    query["today"] = "2027-01-25"
    saved = Workspace(tmp_path).scenarios.add("Lamps", "", question.to_save(site, query))
    question.check_fits(site.workspace.scenarios.get(saved).content)
    report = question.report(site, question.filled(site, {"saved": saved}))
    assert report.answer == "To be 95 % sure until 7 Feb 2027, stock 29 spares."
    assert "3 parts, flying the programme “Winter”" in report.basis


TAKEN_OFF = "Hours,Reason for removal\n380,Unscheduled\n610,Unscheduled\n820,Unscheduled\n1000,Scheduled\n700,NFF\n"


def test_parts_removed_with_no_failure_are_not_taken_as_installed_and_their_demand_is_said_to_be_left_out():
    asked = {"lives": "lives", "horizon_hours": 50}
    with pytest.raises(InputError, match="give the installed parts"):
        found(files={"lives": TAKEN_OFF}, **asked)
    whole = found(files={"lives": TAKEN_OFF + "200,Installed\n900,Not removed\n"}, **asked)
    assert whole["parts"] == 2
    assert "2 removals with no failure" in whole["warnings"][0]
    joined = found(files={"lives": TAKEN_OFF}, **asked, parts=aged([200, 900]), installed_in_fit=True)
    assert joined["fitted_law"] == whole["fitted_law"]
    assert "holds removals only" in found(files={"lives": TAKEN_OFF}, **asked, parts=9)["assumed"][0]


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ("Serial,TSN\nD1,10\nD2,90\nD2 ,95\n", "lists “D2” more than once"),
        ("P/N,Serial,TSN\n71-A,D1,10\n71-A,D2,90\n80-B,D3,95\n", "“71-A” and “80-B”, which were counted as one kind"),
        ("Serial,TSN,Status\nD1,10,Fitted\nD2,90,In store\nD3,95,Scrapped\n", "marks 2 rows as"),
        ("Serial,Aircraft,TSN\nD1,A,10\nD2,A,90\nD3,Stores,95\n", "marks 1 row as “Stores”"),
        ("P/N,Serial,Position,TSN\n71-A,D1,Left,10\n71-A,D2,Right,90\n71-A,D3,Left,95\n", None),
    ],
)
def test_rows_that_may_be_no_installed_part_are_named(parts, words):
    result = found(files={"parts": parts}, parts="parts", law=WEAR_OUT, horizon_hours=400)
    doubts = [each for each in result["warnings"] if "counted" in each]
    assert result["parts"] == 3
    assert [words in each for each in doubts] == ([True] if words else [])
