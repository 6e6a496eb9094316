"""Histories of a system, simulated in arrays.

Elements run on whatever the system does, so each one's failures and repairs are drawn ahead, a window of time at once.
One sort then merges them, and running sums give the state of every group. Each chunk of histories has a seed of its
own and chunks are added up in order, so the threads make no difference; only totals are kept.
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
from fleetdash.models.redundancy.system import System
from fleetdash.models.reliability.block_diagram import Group
from fleetdash.progress import advance, be_nice

CHUNK_CYCLES = 120_000
MOST_THREADS = 8
BINS = 8192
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
    interrupted: float  # histories with any downtime

    def __add__(self, other: "Totals") -> "Totals":
        return Totals(*(mine + theirs for mine, theirs in zip(vars(self).values(), vars(other).values(), strict=True)))


@dataclass(frozen=True)
class History:
    elements: list[Spells]
    system: Spells


def simulate(system: System, plan: SimulationSettings, threads: int | None = None) -> Totals:
    threads = threads or min(os.cpu_count() or 1, MOST_THREADS)
    size, edges = CHUNK_CYCLES // max(_window_cycles(system), 32), plan.edges
    chunks = math.ceil(plan.runs / size)

    def chunk(number: int) -> Totals:
        random, runs = np.random.default_rng([plan.seed, number]), min(size, plan.runs - number * size)
        lives, down = _histories(system, plan, random, runs)
        watched = np.minimum(lives, plan.cut_off)
        failures = np.bincount(np.searchsorted(edges[1:], lives[lives < plan.cut_off]), minlength=BINS).astype(float)
        sums = (each.sum() for each in (watched, watched**2, down, down**2, down > 1e-12 * plan.horizon))
        return Totals(failures, *map(float, sums))

    total = Totals(np.zeros(BINS), 0, 0, 0, 0, 0)
    with ThreadPoolExecutor(threads, initializer=be_nice) as pool:
        waiting: deque[Future[Totals]] = deque()
        for number in range(chunks + 2 * threads):
            if number < chunks:
                waiting.append(pool.submit(chunk, number))
            if number >= 2 * threads:
                total += waiting.popleft().result()
                advance(0.9 * (number - 2 * threads) / chunks)
    return total


def one_history(system: System, until: float, seed: int) -> History:
    random = np.random.default_rng([seed, 2**32])
    firsts = _first_spells(system, random, 1)
    spells = _spells_until(system, random, firsts, 0.0, until)
    time, down = _system_states(system.diagram, spells, 0.0, until)
    changes = time[0, np.flatnonzero(np.diff(down[0], prepend=False))]
    lost = changes[::2] < until * (1 - 1e-12)
    elements = [(fail[fail < until], np.minimum(back[fail < until], until)) for fail, back in spells]
    return History(elements, (changes[::2][lost], changes[1::2][lost]))


def _window_cycles(system: System) -> int:
    return max(60, 6 * len(system.diagram.elements))


def _histories(system: System, plan: SimulationSettings, random: Generator, runs: int) -> tuple[FloatArray, FloatArray]:
    """The time of each history's first loss, infinite if censored, and its downtime within the horizon."""
    if system.repair.rule == "none":
        lives = _unrepaired_lives(system.diagram, system, random, runs)
        return lives, np.maximum(plan.horizon - lives, 0)
    lives, downtime, open_runs = np.full(runs, np.inf), np.zeros(runs), np.arange(runs)
    pending, longest = _first_spells(system, random, runs), _window_cycles(system) / system.event_rate
    start = 0.0
    while len(open_runs) and start < plan.cut_off:
        # As histories end, those left can take longer strides in the same memory.
        stride = min(max(plan.guess, start / 2, longest / 30), longest * runs / len(open_runs))
        end = min(start + longest, plan.horizon) if start < plan.horizon else min(start + stride, plan.cut_off)
        spells = _spells_until(system, random, pending, start, end)
        time, down = _system_states(system.diagram, spells, start, end)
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


def _unrepaired_lives(block: Group | int, system: System, random: Generator, runs: int) -> FloatArray:
    if isinstance(block, int):
        return system.laws[block].draw(random, (runs,))
    lives = np.column_stack([_unrepaired_lives(member, system, random, runs) for member in block.members])
    return np.sort(lives)[:, block.spare]


def _first_spells(system: System, random: Generator, runs: int) -> list[Spells]:
    return [_draw(system, kind, random, np.zeros((runs, 1)), 1) for kind in system.diagram.elements]


def _draw(system: System, kind: int, random: Generator, start: FloatArray, cycles: int) -> Spells:
    repair, life = system.repair, system.laws[kind].draw(random, (len(start), cycles))
    delay: FloatArray | float = repair.time
    if repair.rule == "landing":
        delay = repair.time - life % repair.time
    elif repair.law is not None:
        delay = repair.law.draw(random, life.shape)
    life += delay
    back = np.cumsum(life, axis=1, out=life)
    back += start
    return back - delay, back


def _spells_until(system: System, random: Generator, pending: list[Spells], start: float, end: float) -> list[Spells]:
    """Each element's cycles from the one now under way until every history has passed `end`."""
    spells = []
    for kind, current in zip(system.diagram.elements, pending, strict=True):
        blocks, expected = [current], (end - start) / system.cycles[kind]
        cycles = math.ceil(expected + 3 * min(system.laws[kind].variation, 1) * math.sqrt(expected))
        while (latest := blocks[-1][1][:, -1:]).min() <= end:
            blocks.append(_draw(system, kind, random, latest, cycles))
            cycles = max(1, sum(block[0].shape[1] for block in blocks) // 8)
        spells.append((np.hstack([fail for fail, _ in blocks]), np.hstack([back for _, back in blocks])))
    return spells


def _system_states(diagram: Group, spells: list[Spells], start: float, end: float) -> tuple[FloatArray, BoolArray]:
    """All events in order, and whether the system is down after each.

    An event's group and direction ride in the lowest bits of its time, so a plain sort carries them along.
    """
    time = np.hstack([part for fail, back in spells for part in (back, fail)])
    owners = list(_owners(diagram, iter(range(128))))
    codes = [2 * owner + fails for owner in owners for fails in (0, 1)]
    packed = np.clip(time, start, end, out=time).view(np.int64)
    packed &= ~CODE_BITS
    packed |= np.repeat(codes, [part.shape[1] for spell in spells for part in spell])
    packed.sort(axis=1)
    return time, _is_down(diagram, packed.astype(np.uint8), iter(range(128)))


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
