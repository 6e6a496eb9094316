"""Synthetic scenarios with many checks. The intervals are of the usual kind; durations and status are invented."""

import math
from typing import Any

import numpy as np

Scenario = dict[str, Any]


def helicopters(seed: int, count: int = 30, periods: int = 52, load: float = 1.0, base_slots: int = 2) -> Scenario:
    """Two types and seven checks. The light type has a season, and the base hangar loses half its slots in summer."""
    random = np.random.default_rng(seed)
    light = round(0.6 * count)
    checks = [
        {"name": "150h", "every_hours": 150, "every_days": 365, "tolerance": 0.1, "takes_days": 2, "hangar": "line"},
        {"name": "600h", "every_hours": 600, "every_days": 730, "tolerance": 0.1, "takes_days": 12, "hangar": "base"},
        {"name": "100h", "every_hours": 100, "every_days": 365, "tolerance": 0.1, "takes_days": 1, "hangar": "line"},
        {"name": "800h", "every_hours": 800, "every_days": 1095, "tolerance": 0.1, "takes_days": 19, "hangar": "base"},
        {"name": "annual", "every_days": 365, "takes_days": 4, "hangar": "line"},
        {"name": "life limit", "takes_days": 3, "hangar": "line"},
        {"name": "wear", "takes_days": 5, "hangar": "base"},
    ]
    checks[1]["includes"], checks[3]["includes"] = ["150h", "annual"], ["100h", "annual"]
    aircraft, due = [], []
    for number in range(count):
        name, is_light = f"H-{number + 1}", number < light
        aircraft.append({"name": name, "type": "light" if is_light else "medium", "cycles_per_hour": 2 + number % 3})
        rows = [_part_used(check, random.uniform(0.1, 1)) for check in (checks[:2] if is_light else checks[2:4])]
        rows.append(_part_used(checks[4], random.uniform(0.1, 1)))
        if random.random() < 0.25:
            rows.append({"check": "life limit", "remaining_cycles": int(random.integers(300, 1500))})
        if random.random() < 0.2:
            rows.append({"check": "wear", "remaining_hours": int(random.integers(80, 450))})
        due += [{"aircraft": name, **row} for row in rows]
    season = [1 - 0.3 * math.cos(2 * math.pi * (week - 3) / 52) for week in range(periods)]
    base = math.ceil(base_slots * count / 30)
    medium = count - light
    return _weeks(periods) | {
        "hours_per_period": {
            "light": [round(11 * load * light * share) for share in season],
            "medium": round(12.5 * load * medium),
        },
        "max_hours_per_aircraft": 25,
        "min_hours_per_aircraft": 4,
        "hangar_slots": {
            "base": [math.ceil(base / 2) if 25 <= week % 52 < 34 else base for week in range(periods)],
            "line": math.ceil(4 * count / 30),
        },
        "hours_in_hand": {"150h": 75 * light, "600h": 280 * light, "100h": 50 * medium, "800h": 365 * medium},
        "checks": checks,
        "aircraft": aircraft,
        "due": due,
    }


def airliners(seed: int, count: int = 44, periods: int = 52, load: float = 1.0, heavy_slots: int = 3) -> Scenario:
    """A-checks and C-checks by hours, cycles and calendar. No C-check is done in the last 14 weeks of each year."""
    random = np.random.default_rng(seed)
    checks = [
        {"name": "A", "every_hours": 750, "every_cycles": 750, "every_days": 120, "tolerance": 0.1, "takes_days": 1},
        {
            "name": "C",
            "every_hours": 7500,
            "every_cycles": 5000,
            "every_days": 730,
            "tolerance": 0.05,
            "takes_days": 20,
        },
    ]
    checks[0]["hangar"], checks[1]["hangar"], checks[1]["includes"] = "A", "C", ["A"]
    aircraft, due = [], []
    for number in range(count):
        name = f"J-{number + 1}"
        aircraft.append({"name": name, "type": "jet", "cycles_per_hour": round(random.uniform(0.35, 0.6), 2)})
        heavy = _part_used(checks[1], (number + random.random()) / count * 0.92 + 0.08)
        due.append({"aircraft": name, **_part_used(checks[0], random.uniform(0.15, 1))})
        due.append({"aircraft": name, **heavy, "takes_days": int(random.integers(12, 22))})
    season = [1 + 0.06 * math.cos(2 * math.pi * (week + 6) / 52) for week in range(periods)]
    slots = math.ceil(heavy_slots * count / 44)
    return _weeks(periods) | {
        "hours_per_period": {"jet": [round(70 * load * count * share) for share in season]},
        "max_hours_per_aircraft": 98,
        "min_hours_per_aircraft": 35,
        "hangar_slots": {
            "A": math.ceil(5.5 * count / 44),
            "C": [slots if week % 52 < 38 else 0 for week in range(periods)],
        },
        "hours_in_hand": {"A": 300 * count, "C": 2900 * count},
        "checks": checks,
        "aircraft": aircraft,
        "due": due,
    }


def _weeks(periods: int) -> Scenario:
    return {"analysis": "programme", "start_date": "2027-01-04", "period_days": 7, "periods": periods}


def _part_used(check: dict[str, Any], share_left: float) -> dict[str, Any]:
    units = [unit for unit in ("hours", "cycles", "days") if f"every_{unit}" in check]
    return {"check": check["name"]} | {
        f"remaining_{unit}": round(share_left * check[f"every_{unit}"]) for unit in units
    }
