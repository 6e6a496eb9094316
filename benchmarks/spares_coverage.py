"""How often a 95 % stock from ten failures lasts, when the record and the flying are both simulated.

Its arguments are the number of records for each law, and the start of a law's name, to run that one alone.
"""

import sys
from typing import Any

import numpy as np
from scipy import stats

from fleetdash.analyses.files import no_files
from fleetdash.analyses.spares.installed import installed_parts
from fleetdash.analyses.spares.life import life_of, record_of
from fleetdash.analyses.spares.scenario import SparesScenario
from fleetdash.models.spares.removals import Positions, Removals

FAILURES, FUTURES = 10, 200
# The true law, the units on record, the parts to stock for, and their hours. The record stops at the tenth failure.
# With no number of parts, the stock is for the record's survivors; otherwise for that many new parts.
SETTINGS: list[tuple[str, Any, int, int | None, float]] = [
    ("Weibull 0.8", stats.weibull_min(0.8, scale=1000), 10, 40, 1000),
    ("Weibull 1.5", stats.weibull_min(1.5, scale=1000), 200, None, 300),
    ("Weibull 2.5", stats.weibull_min(2.5, scale=1000), 10, 500, 600),
    ("Weibull 2.5", stats.weibull_min(2.5, scale=1000), 30, None, 2500),
    ("Weibull 5", stats.weibull_min(5, scale=1000), 50, None, 200),
    ("lognormal 0.5", stats.lognorm(0.5, scale=1000), 10, 200, 1000),
    ("lognormal 0.8", stats.lognorm(0.8, scale=1000), 50, None, 500),
    ("gamma 3", stats.gamma(3, scale=300), 10, 100, 2000),
    ("normal, s.d. 25 %", stats.truncnorm(-4, np.inf, 1000, 250), 100, None, 400),
]


def share_lasting(law: Any, units: int, parts: int | None, hours: float, random: np.random.Generator) -> float:
    failed = np.sort(law.rvs(units, random_state=random))[:FAILURES]
    scenario = SparesScenario(failure_hours=failed.tolist(), units=units, parts=parts, horizon_hours=hours)
    record = record_of(scenario, no_files)
    installed = installed_parts(scenario, no_files, record)
    belief = life_of(scenario, record, installed).belief
    removals = Removals(belief, Positions(installed.age, installed.count), np.inf, hours)
    stock = removals.within(np.full(len(installed.age), hours)).stock_for(0.95)

    age = installed.age[0]
    flown = law.isf(random.random((FUTURES, installed.total)) * law.sf(age)) - age
    needed = np.zeros(FUTURES)
    while (is_within := flown <= hours).any():
        needed += is_within.sum(axis=1)
        flown[is_within] += law.rvs(int(is_within.sum()), random_state=random)
    return float((needed <= stock).mean())


if __name__ == "__main__":
    records = int(sys.argv[1]) if len(sys.argv) > 1 else 120
    wanted = sys.argv[2] if len(sys.argv) > 2 else ""
    for name, law, units, parts, hours in (each for each in SETTINGS if each[0].startswith(wanted)):
        random = np.random.default_rng([1, units, int(hours)])
        shares = [share_lasting(law, units, parts, hours, random) for _ in range(records)]
        which = f"{parts} new parts" if parts else "its survivors"
        error = np.std(shares) / np.sqrt(records)
        print(f"{name}, {units} on record, {which}, {hours:g} h: {np.mean(shares):.1%} ± {error:.1%}", flush=True)
