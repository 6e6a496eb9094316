"""Histories simulated one event at a time, many side by side. Slower than drawing ahead, but an element may wait."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from fleetdash.arrays import BoolArray, FloatArray, IntArray
from fleetdash.models.redundancy.layout import Layout
from fleetdash.models.redundancy.wiring import States, Switching


class Events(NamedTuple):
    """The next event of each history that is still followed."""

    history: IntArray
    time: FloatArray
    down: BoolArray  # by element, after it
    is_lost: BoolArray


def events(layout: Layout, random: Generator, until: FloatArray) -> Iterator[Events]:
    """Each history is followed up to its entry in `until`, which the caller may lower as they go."""
    switching, repair = Switching(layout.wiring), layout.repair
    used = sorted(set(layout.wiring.elements))
    history, now, states = np.arange(len(until)), np.zeros(len(until)), switching.sound(len(until))

    def new_lives(element: int, count: int) -> FloatArray:
        part = layout.parts[layout.elements[element]]
        return part.draw_unrepaired(random, count) if repair.rule == "none" else part.law.draw(random, (count,))

    # The running hours left to each element, and when its repair ends.
    life, back = np.full(states.down.shape, np.inf), np.full(states.down.shape, np.inf)
    for element in used:
        life[element] = new_lives(element, len(until))
    while len(history):
        running = switching.running(states)
        due = np.minimum(np.where(running, now + life, np.inf), back)
        which, time = due.argmin(axis=0), np.minimum(due.min(axis=0), until[history])
        life -= running * (time - now)
        goes_on, before = time < until[history], states.copy()
        for element in np.unique(which[goes_on]).tolist():
            part, chosen = layout.parts[layout.elements[element]], goes_on & (which == element)
            is_back = np.isfinite(back[element])
            failed, mended = np.flatnonzero(chosen & ~is_back), np.flatnonzero(chosen & is_back)
            if len(failed):
                counts = repair.rule == "none" or part.share == 1 or random.random(len(failed)) < part.share
                states.down[element, failed] = counts
                life[element, failed] = np.inf
                back[element, failed] = part.back_after(time[failed], repair, random)
            if len(mended):
                states.down[element, mended] = False
                life[element, mended] = new_lives(element, len(mended))
                back[element, mended] = np.inf
                for number, group in enumerate(switching.groups):
                    if element in group.elements:
                        states.stuck[number, mended] = False
        for number, group in enumerate(switching.groups):
            if group.switch_chance < 1:
                is_called = switching.is_called(group, before, states)
                states.stuck[number] |= is_called & (random.random(len(time)) >= group.switch_chance)
        yield Events(history, time, states.down, switching.lost(layout.wiring, states))
        history, now, life, back = history[goes_on], time[goes_on], life[:, goes_on], back[:, goes_on]
        states = States(states.down[:, goes_on], states.stuck[:, goes_on])


def stepped_histories(
    layout: Layout, random: Generator, runs: int, cut_off: float, horizon: float
) -> tuple[FloatArray, FloatArray]:
    """The time of each history's first loss, infinite if censored, and its downtime within the horizon."""
    until, lives, downtime = np.full(runs, cut_off), np.full(runs, np.inf), np.zeros(runs)
    lost_since = np.full(runs, np.inf)
    for history, time, _, is_lost in events(layout, random, until):
        downtime[history] += np.maximum(np.minimum(time, horizon) - lost_since[history], 0)
        lost_since[history] = np.where(is_lost, time, np.inf)
        lives[history] = np.minimum(lives[history], lost_since[history])
        until[history[is_lost]] = np.maximum(time[is_lost], horizon)
    return lives, downtime


def stepped_history(layout: Layout, random: Generator, until: float) -> list[tuple[FloatArray, FloatArray]]:
    """When each element went down and came back, and last the system."""
    seen = [(each.time[0], *each.down[:, 0], each.is_lost[0]) for each in events(layout, random, np.array([until]))]
    time, *columns = np.transpose(seen)
    changes = (np.append(time, until)[np.flatnonzero(np.diff(each, prepend=0, append=0))] for each in columns)
    return [(each[::2], each[1::2]) for each in changes]
