import datetime
import json
import warnings

import pytest

import fleetdash
from fleetdash.analyses.programme.many_checks.numbering import numbered
from fleetdash.errors import InputError
from fleetdash.questions import ANALYSES, question_name
from tests.programme.many_checks.scenarios import TYPED, due, inputs_of, item_of, limits_of, planned, says

SMALL = TYPED["checks"][0]


def check(name, *includes, **more):
    return {"name": name, "takes_days": 7, "includes": list(includes)} | more


def pin(aircraft="A", check="small", **when):
    return {"aircraft": aircraft, "check": check} | when


def test_the_json_is_strict_and_its_plan_keeps_the_limits():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        values = TYPED | {"hours_per_period": [20] * 6, "hangar_slots": {"main": [1] * 6}, "hours_in_hand": "balanced"}
        ANALYSES["plan"].checked(values, whole=True)
        result = json.loads(json.dumps(fleetdash.run(TYPED).to_dict(), allow_nan=False))
    # 120 h are asked and 60 are left, so it takes one check.
    assert (result["shortfall_hours"], result["overdue_periods"], result["hangar_days"]) == (0, 0, 7)
    assert (result["proven_best"], result["gap"]) == (True, None)
    for row, left in zip(result["plan"], (20, 40), strict=True):
        until = row["checks"][0]["period"] if row["checks"] else 6
        assert sum(row["hours"][:until]) <= left
    (visit,) = result["visits"]
    assert visit["start"] == result["dates"][visit["period"] - 1]


def test_the_kind_of_programme_follows_from_the_keys():
    assert question_name(TYPED) == question_name({"analysis": "programme", "data": "demo"}) == "plan"
    assert question_name({"analysis": "programme", "data": "demo", "life_after_check": 500}) == "programme"
    with pytest.raises(InputError, match="must be one of"):
        question_name({"analysis": "plan"})


def test_saving_fixes_the_dates_that_would_move():
    stored = ANALYSES["plan"].checked({"analysis": "programme", "data": "demo-2"})
    assert (stored["today"], stored["start_date"]) == ("2026-12-14", "2026-12-21")
    stored = ANALYSES["plan"].checked(TYPED | {"start_date": datetime.date(2027, 2, 3)})
    assert stored["start_date"] == "2027-02-03"


def test_a_clock_exists_only_where_its_row_gives_what_remains():
    inputs = inputs_of(checks=[SMALL | {"every_days": 30, "tolerance": 0.1}])
    assert limits_of(inputs, "A", "small") == {"hours": (20, 100)}
    assert item_of(inputs, "A", "small").limits[0].tolerance == 10
    assert says(inputs, "remaining_days", "small of A")


def test_includes_reach_through_a_check_that_the_aircraft_lacks():
    checks = [SMALL, check("middle", "small"), check("large", "middle")]
    inputs = inputs_of(checks=checks, due=[*TYPED["due"], due("A", "large", hours=5)])
    assert item_of(inputs, "A", "large").includes == ("small",)


def test_a_ring_of_includes_lets_no_check_reset_another():
    checks = [check("small", "large"), check("large", "small", "large", "pin"), check("pin")]
    inputs = inputs_of(checks=checks, due=[due("A", name, hours=5) for name in ("small", "large", "pin")])
    assert (item_of(inputs, "A", "small").includes, item_of(inputs, "A", "large").includes) == ((), ("pin",))
    assert says(inputs, "by way of one another", "small", "large")
    assert says(inputs, "cannot include itself", "large")


def test_bare_figures_serve_all_types_and_hangars_together():
    inputs = inputs_of(
        aircraft=[{"name": "A", "type": "light"}, {"name": "B", "type": "heavy"}],
        checks=[SMALL, check("other", hangar="line")],
        due=[*TYPED["due"], due("A", "other", days=9)],
    )
    problem = numbered(inputs).problem
    assert (problem.demand.tolist(), problem.slots.tolist()) == ([[20] * 6], [[1] * 6])


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"checks": [SMALL | {"hangar": "Dock"}], "hangar_slots": {"main": 1}}, ("no hangar", "Dock", "small")),
        ({"checks": [SMALL | {"includes": ["tiny"]}]}, ("no such check", "tiny")),
        ({"checks": [SMALL | {"takes_days": 43}]}, ("longer than the whole programme", "small")),
        ({"checks": [SMALL, check("spare")]}, ("No aircraft has", "spare")),
        ({"due": [*TYPED["due"], due("A", "smal", hours=9)]}, ("no known check", "“smal” (is it “small”?)")),
        ({"due": [*TYPED["due"], due("Z", "small", hours=9)]}, ("no aircraft", "Z")),
        ({"due": [*TYPED["due"], due("a", "Small", hours=90)]}, ("twice", "of A")),
        ({"due": [due("A", "small", hours=-1)]}, ("beyond any tolerance", "small of A")),
        ({"due": [due("A", "small", hours=1)]}, ("No scheduled check", "B")),
        ({"hours_in_hand": {"large": 5}}, ("in hand", "large")),
        (
            {
                "aircraft": [{"name": "A", "type": "H"}, {"name": "B", "type": "X"}],
                "hours_per_period": {"H": 9, "F": 9},
            },
            ("No aircraft is of type", "F"),
        ),
        ({"aircraft": [{"name": name, "check": "small", "in_hangar_days": 9} for name in "AB"]}, ("under way", "main")),
        ({"pins": [pin(period=7)]}, ("cannot be kept", "after the programme")),
        ({"pins": [pin(date="2027-01-03")]}, ("cannot be kept", "before the start")),
        ({"pins": [pin(check="large", period=1)]}, ("cannot be kept", "A has no check “large”")),
        ({"pins": [pin("Z", period=1)]}, ("cannot be kept", "no aircraft “Z”")),
        ({"pins": [pin(period=2)], "hangar_slots": [1, 0, 1, 1, 1, 1]}, ("cannot be kept", "shut from 11 Jan")),
        ({"pins": [pin(period=2), pin("B", date="2027-01-17")]}, ("small on B", "full")),
        ({"pins": [pin(period=1), pin(period=2)], "checks": [SMALL | {"takes_days": 8}]}, ("period 2", "overlaps")),
    ],
)
def test_a_fault_is_named_and_the_rest_is_planned(changes, words):
    result = planned(**changes)
    assert says(result, *words)
    assert result.hours.sum() > 0


def test_no_aircraft_flies_past_a_check_that_cannot_be_planned():
    result = planned(due=[*TYPED["due"], due("A", "mystery", hours=9)])
    assert result.hours[0].sum() <= 9


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"life_after_check": 100}, "mixes two kinds of programme.*life_after_check.*checks"),
        ({"aircraft": [{"name": "A", "remaining_hours": 5}]}, "mixes two kinds.*remaining_hours"),
        ({"hours_per_period": {"H": [1, 2]}}, "2 figures of H for 6 periods"),
        ({"hours_per_period": {"H": 5}}, "no aircraft is of type “H”"),
        ({"hours_per_period": None}, "hours_per_period: it is needed"),
        ({"hangar_slots": "balanced"}, "hangar_slots: it must be one figure"),
        ({"checks": [SMALL, SMALL | {"takes_days": 1}]}, "“small” is listed twice"),
        ({"checks": [{"name": "small"}]}, "“small” needs takes_days"),
        ({"min_hours_per_aircraft": 21}, "more than the most"),
        ({"min_ready": 3}, "only 2 aircraft"),
        ({"pins": [pin()]}, "pins, row 1: give either a date or a period"),
        ({"plan_again": True}, "no kept_plan"),
        ({"due": "list.csv"}, "no file can be opened"),
        ({"periods": 260, "aircraft": [{"name": n} for n in range(50)]}, "11,000 aircraft-periods"),
        (
            {"checks": [check(n) for n in range(41)], "due": [due("A", n, days=5) for n in range(41)]},
            "41 hangar checks within reach",
        ),
    ],
)
def test_what_cannot_be_planned_is_refused_by_name(changes, words):
    with pytest.raises(InputError, match=words):
        inputs_of(**changes)


def test_a_check_under_way_resets_its_clocks_from_its_release():
    inputs = inputs_of(
        checks=[SMALL | {"every_days": 30, "tolerance": 0.1}],
        aircraft=[{"name": "A", "check": "small", "in_hangar_days": 3}],
        due=[due("A", "small", hours=-4, days=8)],
    )
    assert limits_of(inputs, "A", "small") == {"hours": (96, 100), "days": (33, 30)}
    assert not says(inputs, "past due")


def test_a_pin_is_kept_and_its_cost_is_said():
    result = planned(pins=[pin(date="2027-01-06"), pin("B", period=2)])
    assert [(visit.aircraft, visit.period, visit.pinned) for visit in result.visits] == [("A", 0, True), ("B", 1, True)]
    assert [(each.aim, each.before, each.after) for each in result.pins_cost] == [("hangar_days", 7, 14)]
    assert [move.change for move in result.moved].count("added") == 1
    assert says(result, "begin sooner", "4 Jan 2027")


def test_a_slot_is_advised_only_where_it_is_shown_to_help():
    shut = planned(hangar_slots=0)
    assert [(each.hangar, each.now, each.with_slot) for each in shut.slot_advice] == [("main", 60, 0)]
    assert {(cause.kind, cause.hangar, cause.check) for cause in shut.causes} == {("hangar_shut", "main", "small")}
    overasked = planned(hours_per_period=100, hangar_slots=2)
    assert (overasked.slot_advice, overasked.causes[0].kind) == ((), "overasked")


@pytest.mark.parametrize(
    ("every", "lefts", "wanted"),
    [
        (50, (40, 50), 50),  # Each meets it within the programme: half an interval each.
        (50, (5, 10), 15),  # No more than now.
        (6000, (2000, 3000), 4880),  # Neither does, so the 120 h that are flown are not made up.
    ],
)
def test_balanced_hours_call_for_no_check_long_before_its_time(every, lefts, wanted):
    rows = [due(name, "small", hours=left) for name, left in zip("AB", lefts, strict=True)]
    inputs = inputs_of(checks=[SMALL | {"every_hours": every}], due=rows, hours_in_hand="balanced")
    assert inputs.in_hand == {"small": wanted}
