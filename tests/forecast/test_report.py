"""The headline, key figures and cautions of the forecast's four reports, against their results."""

import math
import re
from dataclasses import replace
from functools import cache

import pytest

from fleetdash.analyses.files import Sources, no_files
from fleetdash.analyses.forecast.backtest import Held
from fleetdash.analyses.forecast.cautions import PAPER_CAUTION
from fleetdash.phrases import amount, chance, figure
from fleetdash.questions import ANALYSES
from fleetdash.tables.kinds.limits import Limit
from tests.forecast.fleets import data_set, failing_fleet, wearing_fleet
from tests.report_checks import check_report, report_from, said
from tests.support import both_methods, by_name, ranked, read

HEADER = "aircraft,hours,wear,event\n"
# Each aircraft's life, and its age. The limit is 10.
FLEET = {"A": (1150, 1000), "B": (1500, 1200), "C": (1900, 1400), "D": (2000, 900), "E": (1700, 700), "F": (2400, 600)}
# With these behind it, the fleet has the experience to need no caution.
RETIRED = {"X": (2550, 2500, "retired"), "Y": (2650, 2600, "retired"), "Z": (2750, 2700, "retired")}
CAUTIONS = {
    "overconfident": "The track record finds these forecasts overconfident",
    "paper": "The paper's method assumes straight wear",
    "young": "goes beyond the fleet's experience",
    "few aircraft": "So few aircraft",
    "index": "The health index knows only",
    "few failures": "those are few",
}
WARNINGS = {
    "unforeseen": "1 aircraft failed within the limits",
    "low γ": "A confidence of 40 % is below one half",
    "no limit": "want of a limit: “rattle”",
    "fraction": "Is it stored as a fraction?",
    "starts past": "Most first readings of “wear” are past its limit",
}
SETTINGS = {"gamma": 0.8, "horizon": 350}


def readings(name, life, age, last_event=""):
    lines = [f"{name},{at},{10 * at / life + 0.04 * (-1) ** (at // 100):.3f}," for at in range(0, age + 1, 100)]
    return "\n".join(lines) + last_event + "\n"


def log(**changes):
    return HEADER + "".join(readings(name, *each) for name, each in (FLEET | RETIRED | changes).items() if each)


@cache
def fleet(more="", **changes):
    return read(log(**changes) + more, limit=10)


@cache
def simulated(count, ages):
    return wearing_fleet("straight", 1, count, ages)[0]


@cache
def failing(failed):
    return failing_fleet(1, failed, running=6)[0]


def result(analysis, data, **settings):
    return ANALYSES[analysis].result(settings, Sources(no_files, lambda _: data))


def headline_of(analysis, data, **settings):
    return report_from(result(analysis, data, **settings)).answer


def hours(value):
    return amount(value, "h")


def caution_of(found):
    """Of the six-aircraft fleet: none by default, and the paper's lives fail its track record."""
    if found.scenario.method == "fleet":
        return ""
    record = result("backtest", found.forecast.data, gamma=found.scenario.gamma).methods["paper"]
    return (
        "The track record finds these forecasts overconfident: on this fleet's own history, the 80 % life held "
        f"{100 * record.at_gamma.share:.0f} % of the time. Use the fleet method. {PAPER_CAUTION}"
    )


def due_and_life(printed, with_a_forecast):
    """The ranking's second and fourth figures."""
    due, life = printed["fleet"]["expected_due"], printed["fleet"]["random_aircraft_gamma_life"]
    return (
        (
            f"Due within {hours(printed['horizon'])}",
            figure(round(due, 1)),
            f"expected, of {with_a_forecast} with a forecast",
            None,
        ),
        ("80 % life (γ-resource)", hours(life), "of an aircraft drawn at random", None),
    )


@both_methods
def test_the_ranking_of_a_sound_fleet(method):
    found = result("ranking", fleet(G=(2000, 800, "retired")), method=method, **SETTINGS)
    printed = found.to_json()
    left = hours(by_name(printed)["A"]["remaining"])
    due, life = due_and_life(printed, 6)
    check_report(
        found,
        headline=f"A is first: with 80 % confidence it has {left} left, limited by wear.",
        figures=[
            ("Least hours left", left, "A: due soon", "warning"),
            due,
            ("Over a limit", "0", "of 6 aircraft", None),
            life,
        ],
        caution=caution_of(found),
    )


@both_methods
def test_the_ranking_with_aircraft_over_a_limit_and_without_a_forecast(method):
    data = fleet("F,700,?,\n", G=(1300, 1400), H=(1400, 1700))
    found = result("ranking", data, method=method, **SETTINGS)
    printed = found.to_json()
    due, life = due_and_life(printed, 7)
    check_report(
        found,
        headline="2 aircraft have reached a limit: H and G. A is next: with 80 % confidence it has "
        f"{hours(by_name(printed)['A']['remaining'])} left, limited by wear. There is no forecast for F.",
        figures=[
            ("Least hours left", "0 h", "H: over a limit", "risk"),
            due,
            ("Over a limit", "2", "1 more with no forecast", "risk"),
            life,
        ],
        caution=caution_of(found),
    )


def test_the_ranking_where_nothing_can_be_forecast():
    check_report(
        result("ranking", read(HEADER + "A,100,1,\nB,100,2,", limit=10), method="paper", **SETTINGS),
        headline="No aircraft has a forecast; the table says why.",
        figures=[
            ("Least hours left", "—", "A: no forecast: few readings", "warning"),
            ("Due within 350 h", "—", "expected, of 0 with a forecast", None),
            ("Over a limit", "0", "2 more with no forecast", "warning"),
            ("80 % life (γ-resource)", "—", "of an aircraft drawn at random", None),
        ],
        caution=PAPER_CAUTION,
    )


def test_the_ranking_where_nothing_flies():
    found = result("ranking", read(HEADER + readings("A", 2000, 500, "retired"), limit=10))
    check_report(found, headline="Every aircraft is removed.", figures=[], caution="")


def test_the_ranking_counts_in_the_datas_own_unit():
    report = report_from(result("ranking", read(log().replace("hours", "cycles"), limit=10), **SETTINGS))
    assert [each.label for each in report.figures[:2]] == ["Least cycles left", "Due within 350 cycles"]
    assert f"it has {report.figures[0].value} left" in report.answer
    assert report.figures[0].value.endswith(" cycles")


@both_methods
def test_the_headlines_name_doubtful_readings(method):
    data = read(re.sub(r"C,600,[\d.]+", "C,600,9", log()), limit=10)
    assert headline_of("ranking", data, method=method).endswith(" Look at the readings of C: some do not fit.")
    doubted = ["do not fit: check them" in headline_of("drift", data, method=method, aircraft=name) for name in "BC"]
    assert doubted == [False, True]


@both_methods
def test_the_headlines_name_a_parameter_with_no_forecast(method):
    data = read(log().replace("event", "rattle").replace(",\n", ",1\n"), "parameter,max\nwear,10")
    assert headline_of("ranking", data, method=method).endswith(" Some parameters have no forecast on 6 aircraft.")
    assert headline_of("drift", data, method=method).endswith(" There is no forecast for rattle.")


@both_methods
def test_the_headline_names_who_lost_most_since_the_last_version(method):
    later = replace(fleet(D=(1000, 900), F=(2100, 600)), version=2, previous=fleet)
    before, now = (by_name(ranked(each, method=method))["D"] for each in (fleet(), later))
    lost = hours(before["gamma_life"] - now["gamma_life"])
    assert headline_of("ranking", later, method=method).endswith(
        f" D lost most life since the last version: {lost}, from rank {before['rank']} to {now['rank']}."
    )
    same = replace(fleet(), version=2, previous=fleet)
    assert headline_of("ranking", same, method=method).endswith(" No aircraft has lost life since the last version.")


def test_a_gain_of_life_is_not_called_a_loss():
    later = replace(fleet(D=(3000, 900)), version=2, previous=fleet)
    assert headline_of("ranking", later, method="paper").endswith(" No aircraft has lost life since the last version.")


@both_methods
@pytest.mark.parametrize(
    ("name", "rank", "rounded", "standing", "colour"),
    [("B", "2", math.ceil, "Due soon", "warning"), ("C", "3", math.floor, "Within limits", None)],
)
def test_one_aircraft_on_either_side_of_the_horizon(method, name, rank, rounded, standing, colour):
    data = fleet("F,700,?,\n")
    row = by_name(ranked(data, method=method, gamma=0.8))[name]
    horizon = rounded(row["remaining"])
    found = result("drift", data, method=method, aircraft=name, gamma=0.8, horizon=horizon)
    lasts = chance(found.to_json()["chance_through_horizon"])
    check_report(
        found,
        headline=f"With 80 % confidence {name} has {hours(row['remaining'])} left, limited by wear. "
        f"That rests on {row['basis']}.",
        figures=[
            ("Hours left", hours(row["remaining"]), f"{standing}; age {hours(FLEET[name][1])}", colour),
            ("80 % life (γ-resource)", hours(row["gamma_life"]), f"median {hours(row['median_life'])}", None),
            (f"Chance of lasting {horizon} h", lasts, "from the latest reading", None),
            ("Rank", rank, "of 5; 1 is the most urgent", None),
        ],
        caution=caution_of(found),
    )


@both_methods
def test_one_aircraft_over_its_limit(method):
    found = result("drift", fleet(G=(1250, 1400)), method=method, **SETTINGS)
    row = found.to_json()
    check_report(
        found,
        headline="G was found at or past its limit for wear at 1,300 h.",
        figures=[
            ("Hours left", "0 h", "Over a limit; age 1,400 h", "risk"),
            ("80 % life (γ-resource)", hours(row["gamma_life"]), f"median {hours(row['median_life'])}", None),
            ("Chance of lasting 350 h", "< 0.1 %", "from the latest reading", None),
            ("Rank", "1", "of 7; 1 is the most urgent", None),
        ],
        caution=caution_of(found),
    )


@both_methods
def test_one_aircraft_that_was_over_its_limit(method):
    assert headline_of("drift", fleet("A,1100,10.2,\nA,1200,9,\n"), method=method) == (
        "A was found at or past its limit for wear at 1,100 h. "
        "The latest reading is back within it: if the part was replaced, mark that event."
    )


@pytest.mark.parametrize(
    ("more", "headline", "standing", "colour"),
    [
        ("G,300,1,retired\n", "G is out of service. {note}", "Removed", None),
        ("G,300,1,\nG,400,?,\n", "G has no forecast. {note}", "No forecast: bad cell", "warning"),
        (
            "G,0,1,\nG,100,1,\nG,200,1,\nG,300,1,\n",
            "G has no forecast: nothing drifts towards a limit. That does not show it to be safe.",
            "No forecast: no drift",
            "warning",
        ),
        (
            "G,300,1,\n",
            "G has no forecast: a parameter needs a limit, a start value and two later readings.",
            "No forecast: few readings",
            "warning",
        ),
    ],
    ids=["removed", "bad cell", "no drift", "few readings"],
)
def test_one_aircraft_with_no_forecast_shows_no_number(more, headline, standing, colour):
    found = result("drift", fleet(more), method="paper", aircraft="G", **SETTINGS)
    check_report(
        found,
        headline=headline.format(**found.to_json()),
        figures=[
            ("Hours left", "—", f"{standing}; age 300 h", colour),
            ("80 % life (γ-resource)", "—", "median —", None),
            ("Chance of lasting 350 h", "—", "from the latest reading", None),
            ("Rank", "—", "of 6; 1 is the most urgent", None),
        ],
        caution=caution_of(found),
    )


def test_an_aircraft_whose_life_has_run_out_within_its_limit_is_due_now():
    data = read(HEADER + "A,0,0,\nA,100,4,\nA,200,9,\nA,300,9.9,", limit=10)
    whole, one = (report_from(result(name, data, method="paper")) for name in ("ranking", "drift"))
    assert "it has no hours left" in whole.answer
    assert "A has no hours left" in one.answer
    assert [(each.figures[0].detail, each.figures[0].risk) for each in (whole, one)] == [
        ("A: due now", "risk"),
        ("Due now; age 300 h", "risk"),
    ]


def with_shares(record, **held):
    """A track record in which each method named held a share of the time, within an interval."""
    gamma = record.scenario.gamma
    changed = {name: replace(record.methods[name], at_gamma=Held(gamma, *each)) for name, each in held.items()}
    return replace(record, methods=record.methods | changed)


def replayed(record):
    rows = record.to_json()["methods"]["fleet"]["forecasts"]
    aircraft, outcomes = len({row["aircraft"] for row in rows}), sum(row["reached"] for row in rows)
    return "Forecasts replayed", str(len(rows)), f"of {aircraft} aircraft; {outcomes} with an outcome", None


@pytest.mark.parametrize(
    ("held", "value", "detail", "colour", "verdict"),
    [
        ((0.74, 0.61, 0.81), "74 %", "holds; 61 to 81 %", None, "which fits its promise"),
        ((0.88, 0.79, 0.95), "88 %", "holds; 79 to 95 %", None, "which fits its promise"),
        (
            (0.66, 0.52, 0.79),
            "66 %",
            "overconfident; 52 to 79 %",
            "risk",
            "so here it is overconfident: plan with a higher γ",
        ),
        ((0.93, 0.81, 0.98), "93 %", "cautious; 81 to 98 %", None, "so here it errs on the safe side"),
    ],
)
def test_the_track_record(held, value, detail, colour, verdict):
    found = with_shares(result("backtest", simulated(30, (0.1, 1.5)), gamma=0.8), fleet=held, paper=(0.4, 0.25, 0.55))
    check_report(
        found,
        headline=f"On this fleet's own history, the fleet method's 80 % life held {value} of the time, {verdict}. "
        "The paper's held 40 %.",
        figures=[
            ("The fleet method", value, detail, colour),
            ("The paper's method", "40 %", "overconfident; 25 to 55 %", "risk"),
            replayed(found),
        ],
        caution="",
    )


def test_the_track_record_of_a_young_fleet_names_its_lower_levels():
    found = result("backtest", simulated(30, (0.3, 0.6)), gamma=0.8)
    printed, report = found.to_json(), report_from(found)
    shares = [f"{100 * printed['methods'][name]['held']:.0f} %" for name in ("fleet", "paper")]
    assert [each.value for each in report.figures[:2]] == shares
    assert report.answer.startswith(f"On lower levels than the limits, the fleet method's 80 % life held {shares[0]}")
    assert report.caution == (
        "Too few aircraft have reached a limit, so later readings were tested against lower levels "
        f"(p0 {figure(printed['limits'][0]['upper'])})."
    )


def test_the_track_record_of_a_few_aircraft_is_too_thin():
    found = result("backtest", simulated(3, (2, 2)))
    check_report(
        found,
        headline="The history is too thin to tell: 5 aircraft must have flown past a forecast life.",
        figures=[
            ("The fleet method", "—", "too thin to tell", "warning"),
            ("The paper's method", "—", "too thin to tell", "warning"),
            replayed(found),
        ],
        caution="",
    )


def test_the_track_record_of_failures_leaves_out_the_papers_method():
    found = with_shares(result("backtest", failing(12)), fleet=(0.85, 0.7, 0.95))
    check_report(
        found,
        headline="On this fleet's own history, the fleet method's 90 % life held 85 % of the time, "
        "which fits its promise.",
        figures=[("The fleet method", "85 %", "holds; 70 to 95 %", None), replayed(found)],
        caution="",
    )


@pytest.mark.parametrize(
    ("tested_on", "held", "record_figure"),
    [
        ("limits", (0.74, 0.61, 0.85), ("74 %", "holds", None)),
        ("lower levels", (0.66, 0.52, 0.79), ("66 %", "overconfident, on lower levels", "risk")),
        ("lower levels", (None, None, None), ("—", "too thin to tell", "warning")),
    ],
)
def test_the_overview(tested_on, held, record_figure):
    later = replace(fleet(G=(1250, 1400), E=(1400, 700)), version=2, previous=lambda: fleet(G=(1250, 1400)))
    found = result("overview", later, gamma=0.8)
    found = replace(
        found, record=replace(with_shares(found.record, fleet=held, paper=(0.4, 0.25, 0.55)), tested_on=tested_on)
    )
    whole = result("ranking", later, gamma=0.8)
    assert report_from(whole).answer.startswith("G has reached its limit for wear. A is next: with 80 % confidence")
    check_report(
        found,
        headline=report_from(whole).answer,
        figures=[
            ("Least hours left", "0 h", "G: over a limit", "risk"),
            due_and_life(whole.to_json(), 7)[0],
            ("Over a limit", "1", "of 7 aircraft", "risk"),
            ("80 % life has held", *record_figure),
        ],
        caution="",
    )


def test_the_overview_of_a_first_version_compares_with_the_previous_inspection():
    found = result("overview", fleet("D,1000,7.5,\n"), gamma=0.8)
    printed = found.to_json()
    assert (printed["ranking"]["gamma"], printed["backtest"]["gamma"]) == (0.8, 0.8)
    lost = hours(-printed["ranking"]["moves"][0]["life_change"])
    assert f" D lost most life since its previous inspection: {lost}" in report_from(found).answer


def young(count):
    return read(HEADER + "".join(readings(f"A{n}", 2000 + 100 * n, 600) for n in range(count)), limit=10)


@pytest.mark.parametrize(
    ("data", "method", "expected"),
    [
        (fleet, "fleet", set()),
        (fleet, "paper", {"paper", "overconfident"}),
        (lambda: young(8), "fleet", {"young"}),
        (lambda: young(8), "paper", {"paper"}),
        (lambda: young(3), "fleet", {"young", "few aircraft"}),
        (lambda: fleet(C=None, D=None, E=None, F=None), "fleet", set()),
        (lambda: fleet(B=None, C=None, D=None, E=None, F=None), "fleet", {"few aircraft"}),
        (lambda: failing(12), "fleet", {"index"}),
        (lambda: failing(7), "fleet", {"index", "few failures"}),
    ],
    ids=[
        "worn",
        "paper",
        "young",
        "young, paper",
        "young and few",
        "five",
        "four",
        "failures",
        "few failures",
    ],
)
def test_each_caution_appears_only_when_it_should_wherever_a_forecast_is_shown(data, method, expected):
    data = data()
    caution = report_from(result("ranking", data, method=method)).caution
    assert bool(caution) == bool(expected)
    assert {name for name, phrase in CAUTIONS.items() if phrase in caution} == expected
    # One aircraft's headline says for itself whether it is extrapolated.
    of_one = report_from(result("drift", data, method=method)).caution
    assert {name for name, phrase in CAUTIONS.items() if phrase in of_one} == expected - {"young"}
    if method == "fleet":
        assert report_from(result("overview", data)).caution == caution


def test_where_the_track_record_fails_the_ranking_says_so_beside_the_answer():
    """Each aircraft ends in a leap to the limit, with no sign beforehand."""
    rows = [(n, 0, at, at / 4000 * (1 + n / 40)) for n in range(20) for at in range(0, 1000 + 50 * n, 100)]
    rows += [(n, 0, 1010 + 50 * n, 1.1) for n in range(20)]
    data = data_set(rows, [Limit("wear", upper=1)])
    record = result("backtest", data, gamma=0.5).methods["fleet"]
    assert record.verdict == "overconfident"
    assert report_from(result("ranking", data, gamma=0.5)).caution == (
        "The track record finds these forecasts overconfident: on this fleet's own history, the 50 % life held "
        f"{100 * record.at_gamma.share:.0f} % of the time. Plan with a higher γ."
    )
    assert report_from(result("ranking", data, gamma=0.9)).caution == ""


def test_the_headlines_of_a_young_fleet_say_when_to_inspect_again():
    data = young(8)
    left = hours(ranked(data)["aircraft"][0]["remaining"])
    assert headline_of("ranking", data) == f"A0 is first: inspect it again within {left}, for wear, to be 90 % sure."
    assert headline_of("drift", data).startswith(
        f"Inspect A0 again within {left}, for wear, to be 90 % sure. The forecast"
    )
    standings = [report_from(result("drift", data, horizon=each)).figures[0] for each in (100, 5000)]
    assert [(each.detail, each.risk) for each in standings] == [
        ("Inspect again; age 600 h", None),
        ("Inspect soon; age 600 h", "warning"),
    ]


def test_the_headlines_name_an_aircraft_that_wears_faster():
    data = fleet("F,700,3.8,\nF,800,5.1,\nF,900,6.4,\n")
    assert headline_of("ranking", data).endswith(" F has begun to wear faster.")
    report = report_from(result("drift", data, aircraft="F"))
    assert report.answer.endswith(" It has begun to wear faster.")
    assert (report.figures[0].detail, report.figures[0].risk) == ("Wearing faster; age 900 h", "warning")


def test_a_young_parameter_that_limits_nobody_draws_no_caution():
    text = "".join(line + f",{number % 3 / 100}\n" for number, line in enumerate(log().splitlines()[1:]))
    data = read("aircraft,hours,wear,event,oil\n" + text, "parameter,max\nwear,10\noil,1000")
    assert report_from(result("ranking", data)).caution == ""


@both_methods
@pytest.mark.parametrize(
    ("data", "gamma", "expected"),
    [
        (fleet, 0.5, set()),
        (fleet, 0.4, {"low γ"}),
        (lambda: fleet(G=(2000, 800, "failed")), 0.9, {"unforeseen"}),
        (lambda: fleet(G=(2000, 800, "retired")), 0.9, set()),
        (lambda: fleet(G=(1250, 1400, "failed")), 0.9, set()),
        (
            lambda: read(log().replace("event", "rattle").replace(",\n", ",1\n"), "parameter,max\nwear,10"),
            0.9,
            {"no limit"},
        ),
        (lambda: replace(fleet(), limits=(Limit("wear", upper=-1),)), 0.9, {"starts past"}),
        (lambda: replace(fleet(), limits=(Limit("wear", lower=20),)), 0.9, {"starts past"}),
        (lambda: read("aircraft,hours,wear (%)\nA,0,0\nA,100,0.1\nA,200,0.2", limit=80), 0.9, {"fraction"}),
        (lambda: read("aircraft,hours,wear (%)\nA,0,0\nA,100,10\nA,200,20", limit=80), 0.9, set()),
    ],
)
def test_each_warning_appears_only_when_it_should(method, data, gamma, expected):
    data = data()
    whole, one = (report_from(result(name, data, method=method, gamma=gamma)) for name in ("ranking", "drift"))
    warnings = set(whole.notes) - set(data.notes)
    assert said(warnings, WARNINGS) == expected
    assert warnings <= set(one.notes)
