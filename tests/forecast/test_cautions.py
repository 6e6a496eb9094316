"""Each caution and warning of a forecast appears when it should, and only then."""

from dataclasses import replace

import pytest

from fleetdash.tables.kinds.limits import Limit
from tests.forecast.fleets import data_set
from tests.forecast.small_fleet import failing, fleet, log, result, young
from tests.report_checks import report_from, said
from tests.support import both_methods, read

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
