"""The stock of one part, period by period, and when to order."""

import math
from dataclasses import dataclass

import numpy as np

from fleetdash.analyses.scenario import refusal
from fleetdash.analyses.spares.installed import Installed
from fleetdash.analyses.spares.life import Life
from fleetdash.analyses.spares.outlook import Outlook
from fleetdash.analyses.spares.scenario import SparesScenario
from fleetdash.arrays import FloatArray, IntArray
from fleetdash.errors import InputError
from fleetdash.models.reliability.demand import Demand
from fleetdash.models.reliability.life_laws import is_memoryless
from fleetdash.models.spares.doubt import Belief
from fleetdash.models.spares.removals import Positions, Removals, mean_of
from fleetdash.models.spares.replacement_age import mean_time_on_wing
from fleetdash.models.spares.shelf import Shelf, shelf_by_palm, simulated_shelf
from fleetdash.phrases import figure, rounded_down
from fleetdash.progress import advance

MOST_LIVES_EACH, MOST_REMOVALS = 200, 2_000_000
MOST_SIMULATED = 40_000_000  # removals, in one history of each law
# A period with less than this share of an average period's demands is no peak, whatever they find.
SLIGHT = 0.25
HALVINGS = 8  # of a period, in search of the hour at which the stock may run out


@dataclass(frozen=True)
class Period:
    start: float  # on the outlook's clock
    end: float
    hours: float  # flown by the average part
    expected: float
    expected_so_far: float
    stock: int  # to get this far; for a repaired part, for this period's demands
    held_chance: float | None  # that the spares in hand do the same


@dataclass(frozen=True)
class Order:
    """Times are on the outlook's clock."""

    quantity: int
    lasts_until: float  # the spares in hand keep the service level this long
    by: float | None  # below 0 if that has passed; None with no lead time
    chance_until_delivery: float | None = None  # of an order placed now, if that is too late


@dataclass(frozen=True)
class PlannedStock:
    """If parts were replaced at `age`, and those already past it at once."""

    age: float
    needed: int  # if the part is thrown away
    expected: float
    past_age: int


@dataclass(frozen=True, eq=False)
class Stock:
    needed: int
    demand: Demand  # the removals over the whole outlook
    shelf: Shelf | None  # for a repaired part
    periods: tuple[Period, ...]
    order: Order | None  # None if the spares in hand are enough, or are not given
    long_run_removals: float  # in the same flying, were the ages well mixed

    def chance_with(self, stock: int) -> float:
        return self.shelf.share_met(stock) if self.shelf else self.demand.chance_lasts(stock)

    @property
    def peak(self) -> Period:
        """The period that needs most."""
        least = SLIGHT * mean_of(self.demand) / len(self.periods)
        return max((each for each in self.periods if each.expected >= least), key=lambda each: each.stock)


def stock_of(scenario: SparesScenario, life: Life, installed: Installed, outlook: Outlook, aircraft: IntArray) -> Stock:
    flying, level, held = outlook.flying, scenario.service_level, scenario.stock
    hours = flying.hours_by(outlook.span)[aircraft]
    if not hours.any():
        raise refusal("parts", "none of their aircraft flies in this time")
    overhaul, positions = scenario.overhaul_hours or math.inf, Positions(installed.age, installed.count)
    fleet_hours = float(hours @ installed.count)
    per_hour = outlook.span * installed.total / fleet_hours
    turnaround = _on_clock(scenario, "turnaround", outlook, per_hour)
    lead_time = _on_clock(scenario, "lead_time", outlook, per_hour)
    belief = _within_limits(scenario, life.belief, hours, fleet_hours)
    removals = Removals(belief, positions, overhaul, float(hours.max()))

    def demand_by(clock: float) -> Demand:
        advance(0.9 * clock / outlook.span)
        return removals.within(flying.hours_by(clock)[aircraft])

    shelf = None
    if turnaround is not None:
        _check_shop(scenario, belief, fleet_hours, turnaround / outlook.span, removals.is_poisson)
        if removals.is_poisson and belief.is_known:
            parts_on = np.bincount(aircraft, installed.count, len(flying.flown)).astype(np.float64)
            shelf = shelf_by_palm(life.law.mean, parts_on, flying, turnaround)
        else:
            shelf = simulated_shelf(belief, positions, aircraft, overhaul, flying, turnaround)

    periods: list[Period] = []
    start, before = 0.0, 0.0
    for number, end in enumerate(flying.ends.tolist()):
        demand = demand_by(end)
        so_far = max(mean_of(demand), before)
        own = shelf and shelf.over(slice(number, number + 1))
        chance = None
        if held is not None:
            chance = own.share_met(held) if own else demand.chance_lasts(held)
        flown = float((flying.hours_by(end) - flying.hours_by(start))[aircraft] @ installed.count) / installed.total
        periods.append(Period(start, end, flown, so_far - before, so_far, (own or demand).stock_for(level), chance))
        start, before = end, so_far

    needed, order = (shelf or demand).stock_for(level), None
    if held is not None and held < needed:
        short = next(each for each in periods if each.stock > held)
        lasts, late = short.start, short.end
        for _ in range(0 if shelf else HALVINGS):
            middle = math.floor((lasts + late) / 2) if outlook.start else (lasts + late) / 2
            if middle <= lasts:
                break
            lasts, late = (middle, late) if demand_by(middle).stock_for(level) <= held else (lasts, middle)
        if not outlook.start:
            lasts = rounded_down(lasts, 3)
        by = None if lead_time is None else lasts - lead_time
        until_delivery = None
        if lead_time is not None and lasts < lead_time <= outlook.span and not shelf:
            until_delivery = demand_by(lead_time).chance_lasts(held)
        order = Order(needed - held, lasts, by, until_delivery)
    long_run = fleet_hours * float(belief.weights @ [1 / mean_time_on_wing(law, overhaul) for law in belief.laws])
    return Stock(needed, demand, shelf, tuple(periods), order, long_run)


def planned_stock(
    scenario: SparesScenario, life: Life, installed: Installed, hours: FloatArray, age: float
) -> PlannedStock | None:
    """`hours` is what each row of parts flies. None if that many removals pass the limits."""
    planned = scenario.model_copy(update={"overhaul_hours": age})
    try:
        belief = _within_limits(planned, life.belief, hours, float(hours @ installed.count))
    except InputError:
        return None
    positions = Positions(np.minimum(installed.age, age), installed.count)
    demand = Removals(belief, positions, age, float(hours.max())).within(hours)
    past = int(installed.count[(installed.age > age) & (hours > 0)].sum())
    return PlannedStock(age, demand.stock_for(scenario.service_level), mean_of(demand), past)


def _on_clock(scenario: SparesScenario, name: str, outlook: Outlook, per_hour: float) -> float | None:
    days: float | None = getattr(scenario, f"{name}_days")
    hours: float | None = getattr(scenario, f"{name}_hours")
    if days is None:
        return None if hours is None else hours * per_hour
    if outlook.start is None:
        raise refusal(f"{name}_days", "days need a calendar. Give the hours flown a day, or this time in flying hours")
    return days


def _flying_key(scenario: SparesScenario) -> str:
    return "horizon_hours" if scenario.horizon_hours else "months"


def _within_limits(scenario: SparesScenario, belief: Belief, hours: FloatArray, fleet_hours: float) -> Belief:
    """A doubtful law that is past the limits is held at them, so long as it stays above the stock's quantile."""
    overhaul = scenario.overhaul_hours or math.inf
    shortest = fleet_hours / MOST_REMOVALS
    if not (math.isinf(overhaul) and all(map(is_memoryless, belief.laws))):
        shortest = max(shortest, float(hours.max()) / MOST_LIVES_EACH)
    means = np.array([law.mean for law in belief.laws])
    if overhaul < shortest or belief.weights[means < shortest].sum() > (1 - scenario.service_level) / 2:
        raise refusal(
            _flying_key(scenario),
            f"a part may last under {figure(shortest, 2)} h, which passes the limit of {MOST_LIVES_EACH} lives in one "
            f"position or {MOST_REMOVALS:,} removals in all. Look less far ahead",
        )
    laws = (law.scaled(shortest / law.mean) if law.mean < shortest else law for law in belief.laws)
    return Belief(tuple(laws), belief.weights)


def _check_shop(scenario: SparesScenario, belief: Belief, fleet_hours: float, share: float, is_poisson: bool) -> None:
    """`share` is the turnaround over the whole outlook."""
    overhaul = scenario.overhaul_hours or math.inf
    removals = np.array([fleet_hours / min(law.mean, overhaul) for law in belief.laws])
    key = "turnaround_hours" if scenario.turnaround_hours else "turnaround_days"
    if share > 10 or (belief.weights @ removals) * share > MOST_REMOVALS / 20:
        raise refusal(key, f"it may be up to 10 times the flying ahead, with {MOST_REMOVALS // 20:,} parts in repair")
    if not (is_poisson and belief.is_known) and removals.sum() * (1 + share) > MOST_SIMULATED:
        raise refusal(_flying_key(scenario), "that is too many removals of a repaired part. Look less far ahead")
