"""Synthetic fleets whose true lives are known, simulated on a fine grid with none of the product's code."""

import numpy as np

from fleetdash.tables.kinds.limits import Limit
from fleetdash.tables.kinds.readings import DataSet, Event, Readings

CLOCK = np.linspace(0, 6, 1201)
STEP = CLOCK[1]


def _walk(random, count):
    return np.cumsum(random.normal(0, STEP**0.5, (count, len(CLOCK))) * (CLOCK > 0), axis=1)


WEAR = {
    "straight": lambda random, rate: rate * CLOCK + 0.1 * _walk(random, len(rate)),
    "speeds up": lambda random, rate: np.expm1(2 * (rate * CLOCK + 0.05 * _walk(random, len(rate)))) / np.expm1(2),
    "slows down": lambda random, rate: np.sqrt(np.cumsum(random.gamma(150 * STEP, rate / 150 + 0 * CLOCK), axis=1)),
    "jumps": lambda random, rate: np.cumsum(random.gamma(random.poisson(25 * STEP * rate + 0 * CLOCK), 1 / 25), axis=1),
}


def data_set(rows, limits, events=()):
    """Rows of aircraft, parameter, time and value."""
    aircraft, parameter, time, value = np.array(sorted(rows), dtype=float).T
    names = tuple(f"A{number}" for number in range(int(aircraft.max()) + 1))
    parameters = tuple(limit.parameter for limit in limits)
    readings = Readings(
        aircraft.astype(int),
        parameter.astype(int),
        time,
        value,
        names,
        parameters,
        ("",) * len(limits),
        "h",
        synthetic=True,
        events=tuple(events),
    )
    return DataSet("simulated", readings, tuple(limits))


def wearing_fleet(kind, seed, count=30, ages=(0.1, 1.5), falling=False, copies=1):
    """The limit is reached after about 1,000 h. Inspections are uneven, and stop there."""
    random = np.random.default_rng(seed)
    wear = WEAR[kind](random, random.lognormal(0, 0.25, (count, 1)))
    past, each = (wear >= 1).argmax(axis=1), np.arange(count)
    lives = 1000 * (CLOCK[past] - STEP * (wear[each, past] - 1) / (wear[each, past] - wear[each, past - 1]))
    rows = []
    for aircraft in each:
        times = np.cumsum([0, *random.uniform(30, 70, 60)])
        times = times[times <= min(1000 * random.uniform(*ages), lives[aircraft] + 150)]
        for copy in range(copies):
            seen = np.interp(times, 1000 * CLOCK, wear[aircraft]) + random.normal(0, 0.005, len(times))
            rows += [(aircraft, copy, *pair) for pair in zip(times, 200 - 20 * seen if falling else seen, strict=True)]
    return data_set(
        rows, [Limit(f"p{n}", lower=180) if falling else Limit(f"p{n}", upper=1) for n in range(copies)]
    ), lives


def failing_fleet(seed, failed=40, running=60):
    """Two faults, which move sensor 2 in opposite ways. Sensor 3 is noise, and sensor 4 is constant."""
    random, rows, events, lives = np.random.default_rng(seed), [], [], []
    for engine in range(failed + running):
        lives.append(round(random.lognormal(np.log(200), 0.22)))
        cycles = np.arange(lives[-1] if engine < failed else int(lives[-1] * random.uniform(0.2, 0.95)), 0, -3)
        worn = random.normal(0, 0.1)
        damage = worn + (1 - worn) * np.expm1((bend := random.normal(4, 0.5)) * cycles / lives[-1]) / np.expm1(bend)
        gains, noises = (3, -20, random.choice([-2, 2]), 0, 0), (0.3, 3, 0.3, 1, 0)
        for sensor, (gain, noise) in enumerate(zip(gains, noises, strict=True)):
            values = 100 + gain * damage + random.normal(0, noise, len(cycles))
            rows += [(engine, sensor, *pair) for pair in zip(cycles, values, strict=True)]
        events += [Event(engine, -1, lives[-1], "failed")] * (engine < failed)
    return data_set(rows, [Limit(f"s{sensor}") for sensor in range(5)], events), np.array(lives)


def logbook(seed, count=5, readings=4, every=200, life=3000, gauge=0.01, noise=0.1, airframes=(0, 0), speeding=1):
    """The last few readings of straight wear towards 10, and the true hours left.

    `airframes` is the range of the clock when a part was new. The first aircraft's last three steps are `speeding`
    times as fast.
    """
    random, rows, left = np.random.default_rng(seed), [], []
    for aircraft in range(count):
        rate, factor = 10 / (life * random.lognormal(0, 0.25)), speeding if aircraft == 0 else 1
        age = random.uniform(3, 8.5 if speeding == 1 else 4.5) / rate
        back = every * np.arange(min(readings, age // every))
        wear = rate * (age - back + (factor - 1) * np.maximum(3 * every - back, 0))
        values = gauge * np.round((wear + random.normal(0, noise, len(back))) / gauge)
        clock = round(age + random.uniform(*airframes)) - back
        rows += [(aircraft, 0, *pair) for pair in zip(clock, values, strict=True)]
        left.append((10 - wear[0]) / (rate * factor))
    return rows, np.array(left)


def knee_fleet(seed, finished, running=10):
    """Wear creeps to 30 % of the limit and then runs away. Those still running are short of their knees."""
    random, rows = np.random.default_rng(seed), []
    lives = random.lognormal(np.log(1000), 0.2, finished + running)
    for aircraft, life in enumerate(lives):
        end, knee = 1.05 if aircraft < finished else random.uniform(0.3, 0.6), random.uniform(0.65, 0.75)
        used = np.arange(0, end * life, 35) / life
        wear = 0.3 * used + 0.7 * (np.maximum(used - knee, 0) / (1 - knee)) ** 2 + random.normal(0, 0.004, len(used))
        rows += [(aircraft, 0, *pair) for pair in zip(used * life, wear, strict=True)]
    return rows, np.where(np.arange(len(lives)) < finished, 0, lives)
