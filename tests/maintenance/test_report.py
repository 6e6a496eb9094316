"""The headline, key figures and warnings of both maintenance reports, against their results."""

import pytest

from fleetdash.phrases import chance, figure
from tests.report_checks import check_report, said
from tests.support import report_of, result_of

WARNINGS = {
    "past the bands": "Parts may pass 400 h",
    "age ignored": "takes no account of a part's age",
    "few runs": "the simulation has time for 100 runs",
    "thin": "Fewer than 10 cases of damage",
    "rounded": "rounded to a whole step",
    "late": "entered the records late",
    "spent": "already due for replacement",
    "damaged when new": "at age zero is not counted",
    "too many strategies": "Of 128 fixed strategies, only those",
}


def lasts(printed, stock):
    demand = printed["spares_distribution"]
    return chance(sum(p for spares, p in zip(demand["spares"], demand["probability"], strict=True) if spares <= stock))


@pytest.mark.parametrize(
    ("stock", "ending", "colour"),
    [(None, "", None), (10, " (you hold 10)", "warning"), (11, " (you hold 11)", None)],
)
def test_wear_and_spares(stock, ending, colour):
    found = result_of("wear-cost", stock=stock, service_level=0.9, cost_unit="roubles")
    printed = found.to_json()
    assert (printed["spares_to_stock"], round(printed["expected_cost"])) == (11, 108)
    held = (
        [(f"Chance that {stock} spares are enough", lasts(printed, stock), "you asked for 90 %", colour)]
        if stock
        else []
    )
    check_report(
        found,
        headline=f"To be 90 % sure for 100 h, stock 11 spares{ending}.",
        points=["On average, 60 parts will need about 7.2 spares and 110 roubles."],
        figures=[
            ("Spares to stock", "11", f"enough with a chance of {lasts(printed, 11)}", None),
            *held,
            ("Expected spares", "7.2", "on average", None),
            ("Expected cost", "110", "roubles", None),
        ],
        caution="",
    )


def test_wear_and_spares_leads_with_the_exact_cost_beside_the_papers_and_the_simulations():
    found = result_of(
        "wear-cost", horizon_hours=300, method="paper", simulate=True, planned_replacement_cost=2, stock=None
    )
    printed = found.to_json()
    cost, papers = figure(printed["exact_cost"], 2), figure(printed["expected_cost"], 2)
    spares, needed = round(printed["exact_cost"] / 15), printed["spares_to_stock"]
    saving = figure(printed["exact_cost"] - printed["optimal_cost"], 2)
    assert cost != papers
    check_report(
        found,
        headline=f"To be 95 % sure for 300 h, stock {needed} spares.",
        points=[
            f"On average, 60 parts will need about {spares} spares and {cost} man-hours.",
            f"Replacing parts before they fail would save about {saving} man-hours, "
            f"and take about {round(printed['optimal_spares'])} spares in all.",
        ],
        figures=[
            ("Spares to stock", str(needed), f"enough with a chance of {lasts(printed, needed)}", None),
            ("Expected spares", str(spares), f"{round(printed['simulated_spares'])} in the simulation", None),
            ("Expected cost", cost, f"man-hours; {papers} by the paper's method", None),
        ],
        caution="",
    )


def test_replacing_early_at_the_full_price_saves_nothing():
    assert report_of("wear-cost", planned_replacement_cost=15).points[-1].text.endswith("would save nothing.")


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"horizon_hours": 400}, set()),
        ({"horizon_hours": 410}, {"past the bands"}),
        ({"parts": [{"age_hours": 300}]}, set()),
        ({"parts": [{"age_hours": 310}]}, {"past the bands"}),
        ({"method": "paper"}, set()),
        ({"method": "paper", "parts": [{"age_hours": 50}]}, {"age ignored"}),
        ({"simulate": True}, set()),
        ({"parts": [{"count": 20_000}]}, set()),
        ({"simulate": True, "parts": [{"count": 20_000}]}, {"few runs"}),
    ],
    ids=str,
)
def test_each_warning_on_spares_appears_only_when_it_should(changes, expected):
    assert said(report_of("wear-cost", **changes).notes, WARNINGS) == expected


@pytest.mark.parametrize(
    ("parts", "more", "expected"),
    [
        (10, "", set()),
        (9, "", {"thin"}),
        (10, "X,10,0\nX,21,0", {"rounded"}),
        (10, "X,50,0\nX,60,0", {"late"}),
        (10, "X,10,2\nX,20,2", {"spent"}),
        (10, "X,0,1\nX,10,1", {"damaged when new"}),
    ],
)
def test_each_warning_on_records_appears_only_when_it_should(parts, more, expected):
    text = "part,hours,damage\n" + "".join(f"P{n},10,0\nP{n},20,1\n" for n in range(parts)) + more
    changes = {"damage_probabilities": None, "records": "records", "replace_at_damage": 2}
    assert said(report_of("wear-cost", {"records": text}, **changes).notes, WARNINGS) == expected


def only_cost(hours):
    return (
        f"Only cost is weighed, not safety. Nothing after {hours} h counts, so if the unit flies on, plan for longer."
    )


@pytest.mark.parametrize(("start", "span"), [("serviceable", "70–80 h"), ("damaged", "30–40 h")])
def test_the_choice_of_action(start, span):
    found = result_of("maintenance-policy", start=start, cost_unit="roubles")
    printed = found.to_json()
    state = printed["states"].index(start)
    best, fixed = printed["optimal_cost"][state], min(costs[state] for costs in printed["strategy_cost"].values())
    saving, share = figure(fixed - best, 2), figure(100 * (1 - best / fixed), 2)
    check_report(
        found,
        headline=f"Best policy: adjust if damaged, but wait in the last 20 h. It saves {share} %.",
        points=[
            f"Over 100 h, a unit that is {start} today costs about {figure(best, 3)} roubles: {saving} less than "
            "with the cheapest strategy that never changes, “adjust if damaged”."
        ],
        figures=[
            ("Cost of the best policy", figure(best, 3), "roubles", None),
            ("Cheapest fixed strategy", figure(fixed, 3), "roubles: adjust if damaged", None),
            ("Saving", saving, f"roubles, or {share} %", None),
            ("Fixed strategies break even", span, "then “adjust if damaged” is cheapest", None),
        ],
        caution=only_cost(100),
    )


def test_the_first_table_says_what_to_do_at_each_inspection():
    report = report_of("maintenance-policy")
    assert report.tables_first
    assert [row[:3] for row in report.tables[0].cells()[1:]] == [
        ["serviceable", "Always", "continue"],
        ["damaged", "From today to 70 h", "adjust"],
        ["damaged", "From 80 to 100 h", "wait"],
        ["failed", "Always", "replace"],
    ]


@pytest.mark.parametrize(
    ("states", "repair_cost", "policy"),
    [
        (["worn"], None, "there is only one, as each state has one action."),
        (["worn"], 1, "mend if worn, but wait at the last inspection."),
        (["worn"], 1000, "wait if worn."),
        (["worn", "bent"], 1, "for now, mend if worn, mend if bent; later, follow the table."),
        ([f"worn to mark {n}" for n in range(4)], 1, "mend today, as it is worn to mark 0; then follow the table."),
    ],
)
def test_the_headline_names_any_kind_of_policy(states, repair_cost, policy):
    names = [*states, "sound", "failed"]

    def action(state, name, cost, then):
        return {"state": state, "name": name, "cost": cost, "next": [float(each == then) for each in names]}

    actions = [action("sound", "fly", 0, states[0]), action("failed", "replace", 30, "sound")]
    actions += [action(state, "wait", 0, "failed") for state in states]
    actions += [action(state, "mend", repair_cost, "sound") for state in states if repair_cost]
    assert report_of("maintenance-policy", states=names, actions=actions).answer.startswith(f"Best policy: {policy}")


def test_the_choice_of_action_where_a_fixed_strategy_is_best():
    # In one step, 1 % fail, at 30 man-hours each.
    check_report(
        result_of("maintenance-policy", horizon_hours=10),
        headline="Best policy: wait if damaged.",
        points=[
            "Over 10 h, a unit that is serviceable today costs about 0.3 man-hours: the same as with the cheapest "
            "strategy that never changes, “wait if damaged”."
        ],
        figures=[
            ("Cost of the best policy", "0.3", "man-hours", None),
            ("Cheapest fixed strategy", "0.3", "man-hours: wait if damaged", None),
            ("Saving", "0", "man-hours", None),
            ("Fixed strategies break even", "—", "one is cheapest throughout", None),
        ],
        caution=only_cost(10),
    )


@pytest.mark.parametrize(("count", "expected"), [(6, set()), (7, {"too many strategies"})])
def test_a_comparison_of_only_some_strategies_says_so(count, expected):
    states = [f"s{number}" for number in range(count)]
    actions = [
        {"state": state, "name": name, "cost": cost, "next": [1 / count] * count}
        for state in states
        for name, cost in (("wait", 0), ("adjust", 1))
    ]
    assert said(report_of("maintenance-policy", states=states, actions=actions).notes, WARNINGS) == expected
