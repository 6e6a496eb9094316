"""Small builders that many tests share."""

from pathlib import Path
from typing import get_args

import pytest
from hypothesis import strategies as st

from fleetdash.analyses.examples import example
from fleetdash.analyses.files import Sources
from fleetdash.analyses.forecast import ranking
from fleetdash.analyses.forecast.scenario import Method, RankingScenario
from fleetdash.questions import ANALYSES
from fleetdash.tables.kinds.demo import demo_fleet
from fleetdash.tables.kinds.importing import read_data_set
from fleetdash.tables.options import ReadOptions
from fleetdash.tables.table import SourceFile

FILES = Path(__file__).parent / "files"
ROOT = Path(__file__).parent.parent
both_methods = pytest.mark.parametrize("method", get_args(Method))


def source(content, name="readings.csv"):
    if isinstance(content, Path):
        return SourceFile(content.name, content.read_bytes())
    return SourceFile(name, content.encode() if isinstance(content, str) else content)


def read(content, limits=None, limit=None, **options):
    return read_data_set(source(content), limits and source(limits, "limits.csv"), ReadOptions(**options), limit)


def rows(data):
    """The readings as (aircraft, parameter, time, value)."""
    r = data.readings
    return [
        (r.aircraft_names[a], r.parameter_names[p], float(t), float(v))
        for a, p, t, v in zip(r.aircraft, r.parameter, r.time, r.value, strict=True)
    ]


def notes(data):
    return "\n".join(data.notes)


def ranked(data, **settings):
    return ranking.run(RankingScenario(**settings), data).to_json()


def by_name(result):
    return {row["aircraft"]: row for row in result["aircraft"]}


def three_aircraft():
    return read(FILES / "three-aircraft.csv", FILES / "three-aircraft-limits.csv")


def result_of(name, files=None, /, **changes):
    """The worked example of an analysis, with changes. `files` holds the content of each file that it names."""
    return ANALYSES[name].result(
        example(name) | changes, Sources(lambda key: source(files[key], f"{key}.csv"), demo_fleet)
    )


def answer(name, files=None, /, **changes):
    return result_of(name, files, **changes).to_json()


def report_of(name, files=None, /, **changes):
    return ANALYSES[name].report(result_of(name, files, **changes))


def law(name, **parameters):
    return {"name": name, **parameters}


def laws():
    def of(name, **ranges):
        return st.builds(law, st.just(name), **{key: st.floats(*ends) for key, ends in ranges.items()})

    hours = (300, 5000)
    return st.one_of(
        of("exponential", mean=hours),
        of("weibull", scale=hours, shape=(0.4, 20)),
        of("normal", mean=(1000, 5000), sd=(20, 200)),
        of("truncated-normal", mean=hours, sd=(50, 2000)),
        of("lognormal", median=hours, sigma=(0.05, 2)),
        of("gamma", scale=hours, shape=(0.5, 10)),
        of("uniform", max=hours, min=(0, 250)),
        of("dn", mean=hours, variation=(0.05, 3)),
    )
