from fleetdash.analyses.files import Saved, Sources, no_files
from fleetdash.questions import ANALYSES
from fleetdash.tables.kinds.demo import demo_fleet
from tests.support import law, source

WEAR_OUT = law("weibull", scale=1000, shape=2.5)
MIXED = [{"age_hours": 100, "count": 12}, {"age_hours": 600, "count": 10}, {"age_hours": 1100, "count": 6}]
REMOVALS = "Serial,Hours,Status\n" + "".join(
    [f"F{n},{hours},Unscheduled removal\n" for n, hours in enumerate((380, 610, 820, 950, 1210, 1330))]
    + [f"R{n},{300 + 60 * n},Installed\n" for n in range(18)]
)
KEPT = {
    "analysis": "programme",
    "kept_plan": {
        "inputs": {
            **{"start_date": "2027-01-25", "period_days": 7, "periods": 2, "most_hours": 100, "least_hours": 0},
            **{"demand": {"": [70, 84]}, "slots": {"main": [1, 1]}, "min_ready": [0, 0]},
            "aircraft": [{"name": "A"}, {"name": "B"}],
        },
        "hours": [[70, 14], [0, 70]],
    },
}


def spares(files=None, saved=None, fleet=None, **scenario):
    sources = Sources(
        lambda name: source(files[name], getattr(files[name], "name", f"{name}.csv")),
        lambda name: fleet or demo_fleet(name),
        lambda name: Saved(name, saved, Sources(no_files, demo_fleet)),
    )
    return ANALYSES["spares"].result(scenario, sources)


def found(**scenario):
    return spares(**scenario).to_json()


def aged(ages):
    return [{"age_hours": float(age)} for age in ages]
