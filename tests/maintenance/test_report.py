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
    ("stock", "verdict"),
    [(None, None), (10, ("below the service level", "warning")), (11, ("meets the service level", None))],
)
def test_wear_and_spares(stock, verdict):
    found = result_of("wear-cost", stock=stock, service_level=0.9, cost_unit="roubles")
    printed = found.to_json()
    cost, spares = figure(printed["expected_cost"]), figure(printed["expected_spares"], 3)
    needed = printed["spares_to_stock"]
    in_hand = [(f"A stock of {stock} lasts", lasts(printed, stock), *verdict)] if stock else []
    check_report(
        found,
        headline=f"Over 100 h, expect 60 parts to need {spares} spares and {cost} roubles. "
        f"Stock {needed} to be 90 % sure.",
        figures=[
            ("Expected cost", cost, "roubles", None),
            ("Expected spares", spares, "on average", None),
            ("Stock for 90 %", str(needed), f"lasts {lasts(printed, needed)}", None),
            *in_hand,
        ],
        caution="",
    )


def test_wear_and_spares_leads_with_the_exact_cost_beside_the_papers_and_the_simulations():
    found = result_of(
        "wear-cost", horizon_hours=300, method="paper", simulate=True, planned_replacement_cost=2, stock=None
    )
    printed = found.to_json()
    cost, papers = figure(printed["exact_cost"]), figure(printed["expected_cost"])
    spares, needed = figure(printed["exact_cost"] / 15, 3), printed["spares_to_stock"]
    saving = figure(printed["exact_cost"] - printed["optimal_cost"])
    assert cost != papers
    check_report(
        found,
        headline=f"Over 300 h, expect 60 parts to need {spares} spares and {cost} man-hours. "
        f"Stock {needed} to be 95 % sure. Replacing early would save {saving} man-hours, "
        f"and take about {figure(printed['optimal_spares'], 3)} spares.",
        figures=[
            ("Expected cost", cost, f"man-hours; {papers} by the paper's method", None),
            ("Expected spares", spares, f"{figure(printed['simulated_spares'], 3)} in the simulation", None),
            ("Stock for 95 %", str(needed), f"lasts {lasts(printed, needed)}", None),
        ],
        caution="",
    )


def test_replacing_early_at_the_full_price_saves_nothing():
    assert report_of("wear-cost", planned_replacement_cost=15).answer.endswith("sure. Replacing early saves nothing.")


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


@pytest.mark.parametrize(("start", "span"), [("serviceable", "70–80 h"), ("damaged", "30–40 h")])
def test_the_choice_of_action(start, span):
    found = result_of("maintenance-policy", start=start, cost_unit="roubles")
    printed = found.to_json()
    state = printed["states"].index(start)
    best, fixed = printed["optimal_cost"][state], min(costs[state] for costs in printed["strategy_cost"].values())
    saving = figure(fixed - best)
    check_report(
        found,
        headline=f"Starting {start}, 100 h cost {figure(best)} roubles at best: {saving} less than the cheapest "
        "fixed strategy, “adjust if damaged”.",
        figures=[
            ("Best policy", figure(best), "roubles", None),
            ("Cheapest fixed strategy", figure(fixed), "adjust if damaged", None),
            ("Saving", saving, f"{figure(100 * (1 - best / fixed), 3)} % of that", None),
            ("Break-even", span, "beyond it, “adjust if damaged” leads", None),
        ],
        caution="",
    )


def test_the_choice_of_action_where_a_fixed_strategy_is_best():
    # In one step, 1 % fail, at 30 man-hours each.
    check_report(
        result_of("maintenance-policy", horizon_hours=10),
        headline="Starting serviceable, 10 h cost 0.3 man-hours at best: the same as the cheapest fixed strategy, "
        "“wait if damaged”.",
        figures=[
            ("Best policy", "0.3", "man-hours", None),
            ("Cheapest fixed strategy", "0.3", "wait if damaged", None),
            ("Saving", "0", "man-hours", None),
            ("Break-even", "—", "the same strategy leads throughout", None),
        ],
        caution="",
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
