"""How many of this part must we hold, and when must we order?"""

import datetime
import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fleetdash.analyses.files import Sources
from fleetdash.analyses.json_values import strict_json
from fleetdash.analyses.reliability.laws import law_keys
from fleetdash.analyses.scenario import refusal
from fleetdash.analyses.spares.installed import Installed, installed_parts
from fleetdash.analyses.spares.life import Life, life_of, record_of
from fleetdash.analyses.spares.outlook import Outlook, outlook_of, placed
from fleetdash.analyses.spares.scenario import SparesScenario
from fleetdash.analyses.spares.stock import Period, PlannedStock, Stock, planned_stock, stock_of
from fleetdash.analyses.spares.wear import WearReplacements, wear_replacements
from fleetdash.arrays import FloatArray
from fleetdash.models.reliability.life_laws import Uniform, is_memoryless
from fleetdash.models.spares.removals import mean_of
from fleetdash.models.spares.replacement_age import Replacement, best_replacement
from fleetdash.phrases import amount, as_given, counted, figure

RARE_AGE = 0.001  # the share of parts that reach an age which speaks against the law
# The law is extrapolated for a part that will pass the record's oldest by this factor, if many would live that long.
BEYOND_RECORD, MANY = 1.25, 0.05
LISTED_CHANCE = 1e-9
NOTABLE_SHARE, NOTABLE_REMOVALS = 0.1, 0.05  # unknown ages that move the removals by less than either do not matter


@dataclass(frozen=True, eq=False)
class PartSpares:
    life: Life
    installed: Installed
    outlook: Outlook
    stock: Stock
    replacement: Replacement | None
    planned: PlannedStock | None  # at the best age, as it is shown
    cautions: tuple[str, ...]

    @property
    def assumed(self) -> tuple[str, ...]:
        return (*self.installed.assumed, *self.life.assumed, *self.outlook.assumed)


@dataclass(frozen=True, eq=False)
class Spares:
    scenario: SparesScenario
    part: PartSpares | None  # None if only a fleet is given
    wear: WearReplacements | None

    @property
    def notes(self) -> tuple[str, ...]:
        read = (*self.part.life.notes, *self.part.installed.notes) if self.part else ()
        return (*read, *(self.wear.notes if self.wear else ()))

    @property
    def synthetic(self) -> bool:
        if self.part:
            return self.part.life.synthetic or self.part.outlook.synthetic
        return bool(self.wear and self.wear.synthetic)

    def to_json(self) -> dict[str, Any]:
        found = {"analysis": self.scenario.analysis, "service_level": self.scenario.service_level}
        return strict_json(
            found
            | (self._part_json(self.part) if self.part else {})
            | {
                "wear_replacements": self.wear and self.wear.rows,
                "synthetic": self.synthetic,
                "assumed": self.part.assumed if self.part else (),
                "warnings": (*(self.part.cautions if self.part else ()), *self.notes),
            }
        )

    def _part_json(self, part: PartSpares) -> dict[str, Any]:
        stock, outlook, best, held = part.stock, part.outlook, part.replacement, self.scenario.stock
        order, demand = stock.order, stock.demand
        by = None if order is None or order.by is None else max(order.by, 0)
        is_listed = demand.chance > LISTED_CHANCE
        return {
            "parts": part.installed.total,
            "fitted_law": part.life.lives and law_keys(part.life.law),
            "expected_spares": mean_of(demand),
            "spares_to_stock": stock.needed,
            "service_reached": stock.chance_with(stock.needed),
            "chance_stock_lasts": None if held is None else stock.chance_with(held),
            "peak_stock": stock.peak.stock if stock.shelf else None,
            "spares_distribution": {"spares": demand.spares[is_listed], "chance": demand.chance[is_listed]},
            "periods": [period_row(outlook, each) for each in stock.periods],
            "order_quantity": None if held is None else max(stock.needed - held, 0),
            "order_by_date": None if by is None else _iso(outlook.date_at(by)),
            "order_by_hours": None if outlook.start else by,
            "order_is_late": None if order is None or order.by is None else order.by < 0,
            "best_replacement_age": best and best.best_age,
            "best_cost_per_hour": best and best.best_cost,
            "present_cost_per_hour": best and best.present_cost,
            "stock_at_best_age": part.planned.needed if part.planned and not stock.shelf else None,
            "saving_share": best and best.saving,
            "chance_replacement_pays": best and best.chance_pays,
        }


def period_row(outlook: Outlook, period: Period) -> dict[str, Any]:
    if first := outlook.date_at(period.start):
        when = {"month": f"{first:%Y-%m}", "from_date": _iso(first), "to_date": _iso(outlook.last_day(period.end))}
    else:
        when = {"from_hours": period.start, "to_hours": period.end}  # type: ignore[dict-item]
    return when | {
        "hours": period.hours,
        "expected_spares": period.expected,
        "cumulative_spares": period.expected_so_far,
        "spares_to_stock": period.stock,
        "chance_stock_lasts": period.held_chance,
    }


def run(scenario: SparesScenario, sources: Sources) -> Spares:
    data = None if scenario.data is None else sources.data(scenario.data)
    today = scenario.today or (data and data.today) or datetime.date.today()
    part, outlook = None, None
    if scenario.has_life or scenario.programme:
        outlook = outlook_of(scenario, sources, data, today)
    if scenario.has_life and outlook:
        record = record_of(scenario, sources.file)
        installed = installed_parts(scenario, sources.file, record)
        part = _part_spares(scenario, life_of(scenario, record, installed), installed, outlook)
    wear = None if data is None else wear_replacements(data, today, scenario.months, outlook)
    return Spares(scenario, part, wear)


def _part_spares(scenario: SparesScenario, life: Life, installed: Installed, outlook: Outlook) -> PartSpares:
    if isinstance(life.law, Uniform) and installed.age.max() >= life.law.scale:
        raise refusal(
            "parts", f"a part is {as_given(installed.age.max())} h old, and under this law none lasts so long"
        )
    aircraft, outlook = placed(outlook, installed)
    stock = stock_of(scenario, life, installed, outlook, aircraft)
    if outlook.start and outlook.aircraft and (scenario.lead_time_hours or scenario.turnaround_hours):
        in_days = "A lead time or a repair in flying hours is turned into days at the parts' average use."
        outlook = replace(outlook, assumed=(*outlook.assumed, in_days))
    replacement, planned = None, None
    hours = outlook.flying.hours_by(outlook.span)[aircraft]
    if scenario.replacement_cost and scenario.planned_replacement_cost:
        costs = scenario.replacement_cost, scenario.planned_replacement_cost
        replacement = best_replacement(life.belief, *costs, scenario.overhaul_hours or math.inf)
        if replacement.best_age:
            age = min(float(f"{replacement.best_age:.2g}"), scenario.overhaul_hours or math.inf)
            planned = planned_stock(scenario, life, installed, hours, age)
    cautions = _cautions(scenario, life, installed, hours, stock)
    return PartSpares(life, installed, outlook, stock, replacement, planned, cautions)


def _cautions(
    scenario: SparesScenario, life: Life, installed: Installed, hours: FloatArray, stock: Stock
) -> tuple[str, ...]:
    cautions = list(life.cautions)
    ages_matter = scenario.overhaul_hours or not is_memoryless(life.law)
    if ages_matter and (ageless := int(installed.count[~installed.has_age].sum())):
        cautions.append(f"No age is given for {counted(ageless, 'part')}, taken here as new.")
        mixed, here = stock.long_run_removals, mean_of(stock.demand)
        if abs(mixed - here) > max(NOTABLE_SHARE * here, NOTABLE_REMOVALS):
            cautions.append(
                f"If the ages are well mixed, expect about {figure(mixed, 2)} removals, against {figure(here, 2)} here."
            )
    is_rare = life.law.survival(installed.age) < RARE_AGE
    if is_rare.any() and not is_memoryless(life.law):
        cautions.append(
            f"{counted(int(installed.count[is_rare].sum()), 'part is', 'parts are')} older than 999 in 1,000 would "
            "get under this life. Check that the life and the ages are of the same part."
        )
    if life.lives:
        oldest = life.lives.span[1]
        reached = min(float((installed.age + hours).max()), scenario.overhaul_hours or math.inf)
        if reached > BEYOND_RECORD * oldest and life.law.survival(np.array([oldest]))[0] > MANY:
            cautions.append(
                f"The record ends at an age of {amount(oldest, 'h', 3)}, and parts may reach "
                f"{amount(reached, 'h', 2)}: beyond the record the law is extrapolated, and the stock is too low if "
                "failures speed up more than it foresees."
            )
    return tuple(cautions)


def _iso(day: datetime.date | None) -> str | None:
    return None if day is None else day.isoformat()
