"""The chances of new damage in each age band, by maximum likelihood from inspections.

Where a sound part is inspected every step, this is counting: cases over part-steps. Two things hide the count. Several
steps may pass between inspections, and a damaged part that reaches the limit shows only that it gained *at least*
enough. The EM algorithm shares such cases among the ways they could have happened, so counts may be fractions.
"""

from dataclasses import dataclass

import numpy as np

from fleetdash.arrays import FloatArray, IntArray

MOST_ROUNDS = 500
SETTLED = 1e-7
MOST_ECHOES = 60
NUDGE = 1e-4


@dataclass(frozen=True)
class Intervals:
    """Distinct stretches from one inspection to the next. Damage is capped at the level of replacement."""

    age: IntArray  # in steps, at the start
    steps: IntArray
    damage_before: IntArray
    damage_after: IntArray
    count: IntArray


@dataclass(frozen=True)
class WearEstimate:
    gains: FloatArray  # bands by new damage; NaN in a band that no part was seen in
    cases: FloatArray
    settled: bool
    intervals: Intervals


def estimate_wear(intervals: Intervals, levels: int, band_steps: int) -> WearEstimate:
    bands = int((intervals.age + intervals.steps - 1).max()) // band_steps + 1
    gains = np.full((bands, levels + 1), 0.1 / levels / intervals.steps.mean())
    gains[:, 0] = 1 - gains[:, 1:].sum(axis=1)
    for _ in range(MOST_ROUNDS):
        cases = _expected_cases(intervals, gains, band_steps)
        seen = cases.sum(axis=1, keepdims=True)
        earlier, gains = gains, np.where(seen > 0, cases / np.maximum(seen, 1e-300), gains)
        if settled := bool(np.abs(gains - earlier).max() < SETTLED):
            break
    return WearEstimate(np.where(seen > 0, gains, np.nan), cases, settled, intervals)


def hidden_share_factor(estimate: WearEstimate, band_steps: int, slopes: FloatArray) -> float:
    """The variance of Σ slopes × chances, over what it would be if the shared-out cases had really been counted.

    With V the variance from counts and D the derivative of one round of EM, the true variance is (1 + D + D² + …) V.
    So a small nudge along V × slopes is sent round and round, and its echoes are added up.
    """

    def one_round(gains: FloatArray) -> FloatArray:
        cases = _expected_cases(estimate.intervals, gains, band_steps)
        return cases / np.maximum(cases.sum(axis=1, keepdims=True), 1e-300)

    gains = estimate.gains
    relative = (slopes - (slopes * gains).sum(axis=1, keepdims=True)) / (estimate.cases.sum(axis=1, keepdims=True) + 1)
    echo = gains * relative * NUDGE / max(np.abs(relative).max(), 1e-300)
    if (counted := np.vdot(slopes, echo)) <= 1e-12 * np.abs(slopes).max():
        return 1.0
    factor, unmoved = 1.0, one_round(gains)
    for _ in range(MOST_ECHOES):
        echo = one_round(gains + echo) - unmoved
        factor += (more := float(np.vdot(slopes, echo) / counted))
        if abs(more) < 1e-3 * factor:
            break
    return min(max(factor, 1.0), MOST_ECHOES)


def _expected_cases(intervals: Intervals, gains: FloatArray, band_steps: int) -> FloatArray:
    """The E step: forwards from each first inspection and backwards from the second."""
    states = np.arange(gains.shape[1])
    leads_to = np.minimum(states[:, None] + states, states[-1])  # by damage and gain
    spread = np.eye(len(states))[leads_to].reshape(-1, len(states))
    # Longest first, so that the intervals still open at any step are a leading slice.
    order = np.argsort(-intervals.steps, kind="stable")
    open_at = [int((intervals.steps > step).sum()) for step in range(intervals.steps.max())]
    bands = [(intervals.age[order[:count]] + step) // band_steps for step, count in enumerate(open_at)]

    forward = [np.eye(len(states))[intervals.damage_before[order]]]
    for count, band in zip(open_at, bands, strict=True):
        forward.append((forward[-1][:count, :, None] * gains[band][:, None, :]).reshape(count, -1) @ spread)

    cases, backward = np.zeros_like(gains), np.eye(len(states))[intervals.damage_after[order]]
    for step in reversed(range(len(open_at))):
        count, band = open_at[step], bands[step]
        onward = gains[band][:, None, :] * backward[:count, leads_to]
        ways = forward[step][:count, :, None] * onward
        weight = intervals.count[order[:count]] / np.maximum(ways.sum(axis=(1, 2)), 1e-300)
        # A part that is already due for replacement is no longer at risk.
        np.add.at(cases, band, ways[:, :-1].sum(axis=1) * weight[:, None])
        backward[:count] = onward.sum(axis=2)
    return cases
