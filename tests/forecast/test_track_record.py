from dataclasses import replace

import numpy as np
import pytest

from fleetdash.analyses.forecast import backtest
from fleetdash.analyses.forecast.scenario import BacktestScenario
from fleetdash.reports.forecast import backtest as backtest_report
from fleetdash.tables.kinds.limits import Limit
from tests.forecast.fleets import data_set, logbook, wearing_fleet


def test_the_track_record_tells_the_methods_apart_and_allows_for_records_that_end_early():
    misses = []
    for seed in range(6):
        whole = wearing_fleet("straight", seed, 150, (9, 9))[0]
        r, crossings = whole.readings, np.full(150, np.inf)
        for at in np.flatnonzero(r.value >= 1)[::-1]:
            crossings[r.aircraft[at]] = np.interp(1, r.value[at - 1 : at + 1], r.time[at - 1 : at + 1])
        kept = r.time <= np.random.default_rng(seed + 99).uniform(500, 1600, 150)[r.aircraft]
        rows = zip(r.aircraft[kept], r.parameter[kept], r.time[kept], r.value[kept], strict=True)
        result = backtest.run(BacktestScenario(), data_set(rows, whole.limits))
        assert (result.tested_on, result.methods["paper"].verdict) == ("limits", "overconfident")
        assert result.methods["fleet"].at_gamma.share == pytest.approx(0.9, abs=0.08)
        for record in result.methods.values():
            truly = (record.forecasts.gamma_life <= crossings[record.forecasts.aircraft.str[1:].astype(int)]).mean()
            misses.append(record.at_gamma.share - truly)
    assert np.reshape(misses, (-1, 2)).mean(axis=0) == pytest.approx(0, abs=0.025)


def test_no_forecast_sees_its_own_aircrafts_future():
    data = wearing_fleet("straight", 2, 20, (2, 2))[0]
    before = backtest.run(BacktestScenario(), data).methods["fleet"].forecasts.query("aircraft == 'A3'")
    readings = data.readings
    hidden = (readings.aircraft == 3) & (readings.time > before.made_at.iloc[0])
    changed = replace(data, readings=replace(readings, value=readings.value * np.where(hidden, 1.3, 1)))
    after = backtest.run(BacktestScenario(), changed).methods["fleet"].forecasts.query("aircraft == 'A3'")
    assert after.gamma_life.iloc[0] == pytest.approx(before.gamma_life.iloc[0], rel=1e-9)
    assert after.outcome.iloc[0] < before.outcome.iloc[0]


def test_every_aircraft_is_replayed_along_its_own_record_whatever_its_airframes_hours():
    readings = wearing_fleet("straight", 3, 14, (0.5, 1.1))[0].readings
    fitted_at = np.linspace(2700, 10_000, 14)
    rows = zip(
        readings.aircraft, readings.parameter, readings.time + fitted_at[readings.aircraft], readings.value, strict=True
    )
    record = backtest.run(BacktestScenario(), data_set(rows, [Limit("wear", 0, upper=1)])).methods["fleet"]
    number = record.forecasts.aircraft.str[1:].astype(int)
    lengths = np.array([readings.time[readings.aircraft == each].max() for each in range(14)])
    shares = (record.forecasts.made_at - fitted_at[number]) / lengths[number]
    assert (number.nunique(), shares.min() < 0.35, 0.75 < shares.max() < 1) == (14, True, True)
    assert record.verdict != "too thin to tell"


def test_renaming_aircraft_leaves_the_record_as_it_was():
    readings = wearing_fleet("straight", 4, 15)[0].readings
    records = [
        backtest.run(
            BacktestScenario(),
            data_set(
                zip(numbers, readings.parameter, readings.time, readings.value, strict=True), [Limit("wear", upper=1)]
            ),
        ).methods["fleet"]
        for numbers in (readings.aircraft, 14 - readings.aircraft)
    ]
    assert sorted(records[0].forecasts.gamma_life) == pytest.approx(sorted(records[1].forecasts.gamma_life))


def test_a_large_fleet_is_replayed_on_a_sample_and_says_so():
    result = backtest.run(BacktestScenario(), data_set(logbook(1, 700)[0], [Limit("wear", 0, upper=10)]))
    assert 100 < result.methods["fleet"].forecasts.aircraft.nunique() <= 300
    assert result.warnings == ("An even sample of 300 of the 700 aircraft was replayed.",)


@pytest.mark.parametrize(("count", "words"), [(30, "on lower levels"), (3, "Too little history")])
def test_a_young_or_thin_history_is_said_to_be_so(count, words):
    result = backtest.run(BacktestScenario(), wearing_fleet("straight", 1, count, (0.3, 0.6))[0])
    assert words in backtest_report.report(result).answer
