"""Histories of a system, simulated in arrays.

Unless they are on standby, elements run on whatever the system does, so each one's failures and repairs are drawn
ahead, a window of time at once. One sort then merges them, and running sums give the state of every group. Each chunk
of histories has a seed of its own and chunks are added up in order, so the threads make no difference; only totals are
kept.
"""

import math
import os
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from fleetdash.arrays import BoolArray, FloatArray
from fleetdash.models.redundancy.layout import Layout
from fleetdash.models.redundancy.parts import Part, Repair
from fleetdash.models.redundancy.stepping import stepped_histories, stepped_history
from fleetdash.models.reliability.block_diagram import Group
from fleetdash.progress import advance, be_nice

CHUNK_CYCLES = 120_000
STEPPED_RUNS = 5000  # in a chunk, where histories go one event at a time
MOST_THREADS = 8
BINS = 8192
MOST_CODED_GROUPS = 128
CODE_BITS = np.int64(255)
Spells = tuple[FloatArray, FloatArray]  # when an element fails, and when it is back: histories by cycles


@dataclass(frozen=True)
class SimulationSettings:
    runs: int
    seed: int
    cut_off: float  # a history that has not failed by then is censored
    guess: float  # roughly the mean life
    horizon: float = 0.0  # downtime is counted up to here

    @property
    def edges(self) -> FloatArray:
        """Of the histogram of lives."""
        return np.append(0, np.geomspace(min(self.guess, self.cut_off) * 1e-7, self.cut_off, BINS))


@dataclass(frozen=True)
class Totals:
    """Sums over histories. A censored history counts in `hours` with the time it was watched, and is no failure."""

    failures: FloatArray  # by bin
    hours: float
    squared_hours: float
    downtime: float
    squared_downtime: float

    def __add__(self, other: "Totals") -> "Totals":
        return Totals(*(mine + theirs for mine, theirs in zip(vars(self).values(), vars(other).values(), strict=True)))


@dataclass(frozen=True)
class History:
    elements: dict[int, Spells]
    system: Spells


def simulate(layout: Layout, plan: SimulationSettings, threads: int | None = None) -> Totals:
    threads = threads or min(os.cpu_count() or 1, MOST_THREADS)
    size = CHUNK_CYCLES // _window_cycles(layout) if can_draw_ahead(layout) else STEPPED_RUNS
    edges = plan.edges
    chunks = math.ceil(plan.runs / size)

    def chunk(number: int) -> Totals:
        random, runs = np.random.default_rng([plan.seed, number]), min(size, plan.runs - number * size)
        lives, down = _histories(layout, plan, random, runs)
        watched = np.minimum(lives, plan.cut_off)
        failures = np.bincount(np.searchsorted(edges[1:], lives[lives < plan.cut_off]), minlength=BINS).astype(float)
        sums = (each.sum() for each in (watched, watched**2, down, down**2))
        return Totals(failures, *map(float, sums))

    total = Totals(np.zeros(BINS), 0, 0, 0, 0)
    with ThreadPoolExecutor(threads, initializer=be_nice) as pool:
        waiting: deque[Future[Totals]] = deque()
        for number in range(chunks + 2 * threads):
            if number < chunks:
                waiting.append(pool.submit(chunk, number))
            if number >= 2 * threads:
                total += waiting.popleft().result()
                advance(0.9 * (number - 2 * threads) / chunks)
    return total


def one_history(layout: Layout, until: float, seed: int) -> History:
    random = np.random.default_rng([seed, 2**32])
    if not can_draw_ahead(layout):
        *columns, system = stepped_history(layout, random, until)
        return History({element: columns[element] for element in _elements(layout)}, system)
    firsts = _first_spells(layout, random, 1)
    spells = _spells_until(layout, random, firsts, 0.0, until)
    time, down = _system_states(layout.wiring, spells, 0.0, until)
    changes = time[0, np.flatnonzero(np.diff(down[0], prepend=False))]
    lost = changes[::2] < until * (1 - 1e-12)
    elements = {}
    for element, (fail, back) in zip(_elements(layout), spells, strict=True):
        seen = fail < np.minimum(back, until)
        elements[element] = fail[seen], np.minimum(back[seen], until)
    return History(elements, (changes[::2][lost], changes[1::2][lost]))


def can_draw_ahead(layout: Layout) -> bool:
    return not layout.standby_groups and len(list(layout.wiring.groups())) <= MOST_CODED_GROUPS


def _elements(layout: Layout) -> list[int]:
    return list(dict.fromkeys(layout.wiring.elements))


def _window_cycles(layout: Layout) -> int:
    return max(60, 6 * len(layout.wiring.elements))


def _histories(layout: Layout, plan: SimulationSettings, random: Generator, runs: int) -> tuple[FloatArray, FloatArray]:
    """The time of each history's first loss, infinite if censored, and its downtime within the horizon."""
    if not can_draw_ahead(layout):
        return stepped_histories(layout, random, runs, plan.cut_off, plan.horizon)
    if layout.repair.rule == "none":
        drawn = {n: layout.parts[layout.elements[n]].draw_unrepaired(random, runs) for n in _elements(layout)}
        lives = _unrepaired_lives(layout.wiring, drawn)
        return lives, np.maximum(plan.horizon - lives, 0)
    lives, downtime, open_runs = np.full(runs, np.inf), np.zeros(runs), np.arange(runs)
    pending, longest = _first_spells(layout, random, runs), _window_cycles(layout) / layout.event_rate
    start = 0.0
    while len(open_runs) and start < plan.cut_off:
        # As histories end, those left can take longer strides in the same memory.
        stride = min(max(plan.guess, start / 2, longest / 30), longest * runs / len(open_runs))
        end = min(start + longest, plan.horizon) if start < plan.horizon else min(start + stride, plan.cut_off)
        spells = _spells_until(layout, random, pending, start, end)
        time, down = _system_states(layout.wiring, spells, start, end)
        if start < plan.horizon:
            downtime += np.einsum("ij,ij->i", np.diff(time), down[:, :-1])
        rows, first = np.arange(len(time)), down.argmax(axis=1)
        is_lost = down[rows, first] & (time[rows, first] < end * (1 - 1e-12))
        lives[open_runs] = np.minimum(lives[open_runs], np.where(is_lost, time[rows, first], np.inf))
        if end >= plan.horizon:
            rows = rows[np.isinf(lives[open_runs])]
        open_runs, start = open_runs[rows], end
        columns = ((back[rows] > end).argmax(axis=1) for _, back in spells)
        pending = [(f[rows, c, None], b[rows, c, None]) for (f, b), c in zip(spells, columns, strict=True)]
    return lives, downtime


def _unrepaired_lives(block: Group | int, drawn: dict[int, FloatArray]) -> FloatArray:
    if isinstance(block, int):
        return drawn[block]
    return np.sort(np.column_stack([_unrepaired_lives(member, drawn) for member in block.members]))[:, block.spare]


def _first_spells(layout: Layout, random: Generator, runs: int) -> list[Spells]:
    parts = (layout.parts[layout.elements[element]] for element in _elements(layout))
    return [_draw(part, layout.repair, random, np.zeros((runs, 1)), 1) for part in parts]


def _draw(part: Part, repair: Repair, random: Generator, start: FloatArray, cycles: int) -> Spells:
    life = part.law.draw(random, (len(start), cycles))
    if part.interval:
        fail, back, latest = life, np.empty_like(life), start[:, 0]
        for cycle in range(cycles):
            fail[:, cycle] += latest
            latest = back[:, cycle] = part.back_after(fail[:, cycle], repair, random)
    else:
        delay: FloatArray | float = repair.time
        if repair.rule == "landing":
            delay = repair.time - life % repair.time
        elif repair.law is not None:
            delay = repair.law.draw(random, life.shape)
        life += delay
        back = np.cumsum(life, axis=1, out=life)
        back += start
        fail = back - delay
    if part.share < 1:
        # A failure that does not count is a spell of no length.
        fail = np.where(random.random(fail.shape) < part.share, fail, back)
    return fail, back


def _spells_until(layout: Layout, random: Generator, pending: list[Spells], start: float, end: float) -> list[Spells]:
    """Each element's cycles from the one now under way until every history has passed `end`."""
    spells = []
    for element, current in zip(_elements(layout), pending, strict=True):
        part = layout.parts[layout.elements[element]]
        blocks, expected = [current], (end - start) / layout.cycles[layout.elements[element]]
        cycles = math.ceil(expected + 3 * min(part.law.variation, 1) * math.sqrt(expected))
        while (latest := blocks[-1][1][:, -1:]).min() <= end:
            blocks.append(_draw(part, layout.repair, random, latest, cycles))
            cycles = max(1, sum(block[0].shape[1] for block in blocks) // 8)
        spells.append((np.hstack([fail for fail, _ in blocks]), np.hstack([back for _, back in blocks])))
    return spells


def _system_states(diagram: Group, spells: list[Spells], start: float, end: float) -> tuple[FloatArray, BoolArray]:
    """All events in order, and whether the system is down after each.

    An event's group and direction ride in the lowest bits of its time, so a plain sort carries them along.
    """
    by_element = dict(zip(dict.fromkeys(diagram.elements), spells, strict=True))
    spells = [by_element[element] for element in diagram.elements]
    time = np.hstack([part for fail, back in spells for part in (back, fail)])
    owners = list(_owners(diagram, iter(range(MOST_CODED_GROUPS))))
    codes = [2 * owner + fails for owner in owners for fails in (0, 1)]
    packed = np.clip(time, start, end, out=time).view(np.int64)
    packed &= ~CODE_BITS
    packed |= np.repeat(codes, [part.shape[1] for spell in spells for part in spell])
    packed.sort(axis=1)
    return time, _is_down(diagram, packed.astype(np.uint8), iter(range(MOST_CODED_GROUPS)))


def _owners(group: Group, numbers: Iterator[int]) -> Iterator[int]:
    number = next(numbers)
    for member in group.members:
        yield from (number,) if isinstance(member, int) else _owners(member, numbers)


def _is_down(group: Group, codes: NDArray[Any], numbers: Iterator[int]) -> BoolArray:
    number = next(numbers)
    change = (codes == 2 * number + 1).view(np.int8) - (codes == 2 * number).view(np.int8)
    failed = np.cumsum(change, axis=1, dtype=np.int8)
    for member in group.members:
        if isinstance(member, Group):
            failed += _is_down(member, codes, numbers).view(np.int8)
    return failed > group.spare
