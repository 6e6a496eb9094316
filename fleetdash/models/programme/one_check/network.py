"""The programme as a network that counts aircraft rather than naming them.

After a check all aircraft are alike, and it is never worse to send them in again in the order in which they came out.
Nor is it worse to send in first whoever has fewest hours today. So only the number of checks begun in each period need
be whole, and the queue says who goes. Aircraft with more than a full life today have a queue of their own, and so have
those with the same pins, until the last of them.

Hours are counted in *loads*: the most that one aircraft flies in a period. An aircraft with q + f loads left, q whole,
can fly exactly what a share 1 − f of an aircraft with q loads and a share f of one with q + 1 can. These shares are
*layers*. A layer flows through nodes (period, loads left): it flies a whole load, stands, or enters the hangar and
throws away what it has left.

Every real plan is such a flow, so the network's optimum bounds each aim. It is also reached by a real plan, except that
    - readiness is relaxed: an aircraft counts as ready even if it has flown its last hours;
    - a `coarse` network lets the layers of different aircraft enter the hangar as one, and is much smaller.
"""

from dataclasses import dataclass

import numpy as np

from fleetdash.arrays import BoolArray, FloatArray, IntArray
from fleetdash.models.programme.linear import Linear
from fleetdash.models.programme.one_check.habits import Hangar, natural_checks
from fleetdash.models.programme.one_check.rules import TOLERANCE, Problem

# With more sets of pins than this, a coarse network only counts the pinned checks, whoever they belong to.
MOST_COARSE_GROUPS = 12


class TooLargeError(Exception):
    pass


@dataclass(frozen=True)
class _Group:
    """Aircraft with the same pins. After the last of them they join the group that has none."""

    aircraft: IntArray
    end: int  # the period of the last pin, or the end of the programme
    checks: IntArray  # variables: the number begun in each period
    long_checks: IntArray  # variables: of those, the first checks of aircraft with more than a full life


class Network:
    def __init__(self, fleet: Problem, coarse: bool, most_size: int) -> None:
        self.fleet = fleet
        self.coarse = coarse
        self._most_size = most_size
        self.model = model = Linear()
        periods = fleet.shape[1]
        self._ready_loads = min(int(fleet.ready_hours / fleet.most_hours), periods) if fleet.min_ready.any() else 0
        self._most_loads = periods + self._ready_loads  # more can never be needed
        # Rows that the layers add to, all in loads or in aircraft.
        self._flown = model.rows((periods,), fleet.demand / fleet.most_hours, fleet.demand / fleet.most_hours)
        self._thrown_away = model.rows((1,), 0, 0)
        self._able = model.rows((periods,), low=0)
        self._waiting = model.rows((periods,), high=fleet.shape[0] - self._under_way())

        pins = fleet.pinned.sum(axis=0)
        fits = np.arange(periods) + fleet.check_periods <= periods
        self._checks = model.variables((periods,), pins, np.where(fits, fleet.slots, pins), whole=True)
        self._done = model.variables((periods,), whole=True)  # running totals, which are better to branch on
        running = model.rows((periods,), 0, 0)
        model.put(running, (self._done, -1), (self._checks, 1))
        model.put(running[1:], (self._done[:-1], 1))
        self._add_in_hangar(model.rows((periods,), high=fleet.slots - self._under_way()))
        self._add_in_hangar(self._waiting)

        self._groups = self._grouped()
        shared = model.rows((periods,), 0, 0)
        model.put(shared, (self._checks, -1))
        for group in self._groups:
            model.put(shared, (group.checks, 1))
            self._add_group(group)
        self.units = np.array([fleet.step, 1, fleet.step, fleet.step])
        self.misses = self._add_misses()

    def _under_way(self) -> IntArray:
        return (np.arange(self.fleet.shape[1]) < self.fleet.in_hangar[:, None]).sum(axis=0)

    def _add_in_hangar(self, rows: IntArray) -> None:
        length = self.fleet.check_periods
        self.model.put(rows, (self._done, 1))
        self.model.put(rows[length:], (self._done[:-length], -1))

    def _grouped(self) -> list[_Group]:
        """The group without pins comes last, even if it starts empty."""
        fleet, periods = self.fleet, self.fleet.shape[1]
        patterns = np.unique(fleet.pinned[fleet.pinned.any(axis=1)], axis=0)
        self.counts_pins = self.coarse and len(patterns) > MOST_COARSE_GROUPS
        if self.counts_pins:
            patterns = patterns[:0]
        is_free, groups = np.ones(fleet.shape[0], dtype=bool), []
        for pins in patterns:
            aircraft = np.flatnonzero((fleet.pinned == pins).all(axis=1))
            is_free[aircraft] = False
            end = int(np.flatnonzero(pins)[-1])
            most = len(aircraft) * (np.arange(periods) <= end)
            groups.append(self._group(aircraft, end, len(aircraft) * pins, most))
        return [*groups, self._group(np.flatnonzero(is_free), periods, np.zeros(periods), fleet.slots)]

    def _group(self, aircraft: IntArray, end: int, least: IntArray | FloatArray, most: IntArray) -> _Group:
        long = int(self._is_long(aircraft).sum())
        checks = self.model.variables(most.shape, least, most, whole=True)
        return _Group(aircraft, end, checks, self.model.variables(most.shape, high=np.minimum(most, long), whole=True))

    def _is_long(self, aircraft: IntArray) -> BoolArray:
        return (self.fleet.in_hangar[aircraft] == 0) & (self.fleet.remaining[aircraft] > self.fleet.life)

    def _add_group(self, group: _Group) -> None:
        fleet, model, periods = self.fleet, self.model, self.fleet.shape[1]
        span = min(group.end + 1, periods)
        first, again = model.variables((2, span))
        model.put(
            model.rows((span,), 0, 0), (first, 1), (again, 1), (group.long_checks[:span], 1), (group.checks[:span], -1)
        )
        is_long, is_out = self._is_long(group.aircraft), fleet.in_hangar[group.aircraft] == 0
        hours = fleet.remaining[group.aircraft]
        self._add_first_stretches(hours[is_out & ~is_long], first)
        self._add_first_stretches(hours[is_long], group.long_checks[:span])

        # Those with too few hours today are the first in the queue, and are not ready until they have been in.
        if spent := int((is_out & (hours <= max(fleet.ready_hours - TOLERANCE, 0))).sum()):
            waiting = model.variables((span,))
            model.put(self._waiting[:span], (waiting, 1))
            rows = model.rows((span,), low=spent)
            model.put(rows, (waiting, 1))
            model.put(rows[:, None], (first, np.tri(span)))

        released = np.bincount(fleet.in_hangar[group.aircraft[~is_out]], minlength=span)[:span]
        back = model.variables((span,))
        arrives = model.rows((span,), released, released)
        model.put(arrives, (back, 1))
        length = fleet.check_periods
        model.put(arrives[length:], (group.checks[: max(span - length, 0)], -1))
        if group.end == periods:
            for pinned in self._groups[:-1]:
                model.put(arrives[pinned.end + length :][:1], (pinned.checks[pinned.end], -1))
        levels, shares, beyond = self._layers(np.array([fleet.life]))
        model.put(self._thrown_away, (again, beyond))
        for chosen in [shares > 0] if self.coarse else [levels == level for level in levels[shares > 0]]:
            top = int(levels[chosen].max())
            nodes, leaves = self._add_layer(np.zeros(top + 1), np.ones((span, top + 1), dtype=bool))
            model.put(nodes[:, levels[chosen]], (back[:, None], -shares[chosen]))
            model.put(leaves, (again, -shares[chosen].sum()))

    def _layers(self, hours: FloatArray) -> tuple[IntArray, FloatArray, FloatArray]:
        """For each of these lives: its two layers' loads and shares, and the loads that it has beyond any use."""
        loads = hours / self.fleet.most_hours
        useful = np.minimum(loads, self._most_loads)
        whole = np.floor(useful).astype(np.intp)
        return np.c_[whole, whole + 1], np.c_[1 - (useful - whole), useful - whole], loads - useful

    def _add_first_stretches(self, hours: FloatArray, checks: IntArray) -> None:
        model, span = self.model, len(checks)
        levels, shares, beyond = self._layers(hours)
        _, example, alike = np.unique(beyond if self.coarse else hours, return_index=True, return_counts=True)
        enters = model.variables((len(alike), span))
        model.put(model.rows(alike.shape, high=alike)[:, None], (enters, 1))
        counted = model.rows((span,), 0, 0)
        model.put(counted, (enters, 1))
        model.put(counted, (checks, -1))
        model.put(self._thrown_away, (enters, beyond[example, None]))
        if not len(hours):
            return
        used = shares > 0
        for chosen in [used] if self.coarse else [used & (levels == level) for level in np.unique(levels[used])]:
            supply = np.bincount(levels[chosen], shares[chosen]).astype(float)
            lowest = levels[chosen].min() - np.arange(span)[:, None]
            _, leaves = self._add_layer(supply, np.arange(len(supply)) >= lowest)
            share = (shares * chosen).sum(axis=1)[example]
            model.put(leaves, (enters[share > 0], -share[share > 0, None]))

    def _add_layer(self, supply: FloatArray, reached: BoolArray) -> tuple[IntArray, IntArray]:
        """Rows for its nodes, by period and loads left, and for what leaves it for the hangar in each period."""
        model, span = self.model, len(reached)
        period, left = np.nonzero(reached)
        if model.size + 3 * len(period) > self._most_size:
            raise TooLargeError
        given = np.where(period == 0, supply[left], 0)
        nodes = np.zeros(reached.shape, dtype=np.intp)
        nodes[reached] = model.rows(period.shape, given, given)
        stands, enters = model.variables((2, len(period)))
        flies = model.variables(period.shape, high=np.where(left > 0, np.inf, 0))
        model.put(nodes[reached], (stands, 1), (flies, 1), (enters, 1))
        goes_on = period + 1 < span
        model.put(nodes[period[goes_on] + 1, left[goes_on]], (stands[goes_on], -1))
        goes_on &= left > 0
        model.put(nodes[period[goes_on] + 1, left[goes_on] - 1], (flies[goes_on], -1))
        model.put(self._flown[period], (flies, 1))
        model.put(self._thrown_away, (enters, left))
        if self._ready_loads:
            able = left >= self._ready_loads
            model.put(self._able[period[able]], (stands[able], 1), (flies[able], 1))
        leaves = model.rows((span,), 0, 0)
        model.put(leaves[period], (enters, 1))
        return nodes, leaves

    def _add_misses(self) -> IntArray:
        """One variable for each aim, in `units`. They are whole where the inputs are, so that HiGHS stops sooner."""
        fleet, model, periods = self.fleet, self.model, self.fleet.shape[1]
        misses = model.variables((4,), whole=fleet.is_in_steps)
        short, unready, short_in_hand, thrown_away = misses
        unit = fleet.step / fleet.most_hours
        unflown, ready, lacking = model.variables((3, periods))
        model.put(self._flown, (unflown, 1))
        model.put(self._thrown_away, (thrown_away, -unit))
        model.put(self._waiting, (ready, 1))
        if self._ready_loads:
            model.put(self._able, (ready, -1))
        model.put(model.rows((periods,), low=fleet.min_ready), (ready, 1), (lacking, 1))
        for parts, miss, factor in ((unflown, short, unit), (lacking, unready, 1)):
            total = model.rows((1,), 0, 0)
            model.put(total, (parts, 1))
            model.put(total, (miss, -factor))
        # In hand is what there was and what the checks gave, less what was flown or thrown away.
        wanted = fleet.in_hand + fleet.demand.sum() - fleet.first_hours[fleet.in_hangar <= periods].sum()
        in_hand = model.rows((1,), low=wanted / fleet.most_hours)
        model.put(in_hand, (short_in_hand, unit), (short, unit), (thrown_away, -unit))
        if (last := periods - fleet.check_periods) >= 0:
            model.put(in_hand, (self._done[last], fleet.life / fleet.most_hours))
        return misses

    def add_unsteadiness(self, haste: float) -> tuple[IntArray, FloatArray]:
        """The squared periods by which checks are moved from where even flying, with no queue, would have them."""
        natural = natural_checks(self.fleet, haste)
        due = np.flatnonzero(natural)
        periods = self.fleet.shape[1]
        done = self.model.variables((periods, len(due) + 1), high=np.append(natural[due], np.inf))
        rows = self.model.rows((periods,), 0, 0)
        self.model.put(rows[:, None], (done, 1))
        self.model.put(rows, (self._done, -1))
        return done, np.append(due, len(natural)) - np.arange(periods)[:, None] - 0.5

    def starts(self, values: FloatArray) -> BoolArray:
        """Who goes in when. Counts that are not whole are rounded, and no check is begun that breaks a rule."""
        fleet, hangar = self.fleet, Hangar(self.fleet)
        groups, periods = self._groups, self.fleet.shape[1]
        group_of, is_long = np.zeros(fleet.shape[0], dtype=np.intp), self._is_long(np.arange(fleet.shape[0]))
        for number, group in enumerate(groups):
            group_of[group.aircraft] = number
        out_since, hours = fleet.in_hangar.copy(), fleet.first_hours.copy()
        owed, owed_long = np.zeros((2, len(groups)))
        cycle = fleet.check_periods + round(fleet.life / fleet.most_hours)
        for period in range(periods):
            # Where pins are only counted, whoever could not use a new life before a pin goes in last.
            pinned_soon = self.counts_pins & fleet.pinned[:, period : period + cycle].any(axis=1)
            queue = np.lexsort((hours, out_since, pinned_soon))
            for number, group in enumerate(groups):
                members = queue[group_of[queue] == number]
                pinned = members[fleet.pinned[members, period]]
                owed_long[number] += values[group.long_checks[period]] - is_long[pinned].sum()
                owed[number] += values[group.checks[period]] - len(pinned)
                if period + fleet.check_periods > periods:
                    continue
                for aircraft in np.append(members[is_long[members]], members[~is_long[members]]).tolist():
                    if owed[number] < 0.5:
                        break
                    if (owed_long[number] >= 0.5 or not is_long[aircraft]) and hangar.admit(aircraft, period):
                        owed[number] -= 1
                        owed_long[number] -= is_long[aircraft]
            entered = hangar.starts[:, period]
            out_since[entered], hours[entered], is_long[entered] = period + fleet.check_periods, fleet.life, False
            for number, group in enumerate(groups):
                if group.end == period:
                    group_of[group_of == number] = len(groups) - 1
        return hangar.starts
