"""The share failed by each age, with no law assumed: Kaplan–Meier, and Turnbull's (1976) extension to inspections.

The estimate can step only in certain spans of age. The hazard in each is its failures over the units at risk there,
which leaves out those that had not yet come into the record. A failure found at an inspection is shared among the
spans that it may lie in, in proportion to their chances, and the two steps are repeated until nothing moves.
"""

from dataclasses import dataclass

import numpy as np

from fleetdash.arrays import BoolArray, FloatArray, sum_by
from fleetdash.models.early_failures.lives import Lives

# In rounds, and in rounds times records. A large record stops early, with steps a little smoother than they would be.
MOST_ROUNDS, MOST_WORK = 3000, 20_000_000
SETTLED = 1e-7  # in failures, as a share of them all
# Short of 1, so that units that come into the record later still have a chance to share out.
MOST_HAZARD = 1 - 1e-9
# The rounds only approach an empty step. One with fewer failures than this is taken as empty.
FEWEST_FAILURES = 0.01


@dataclass(frozen=True, eq=False)
class Steps:
    """Among units that reach the youngest age in the record."""

    age: FloatArray  # by which each step is complete
    surviving: FloatArray  # just after it
    is_exact: BoolArray  # the step is at that very age, and not somewhere before it

    def plotting_positions(self) -> tuple[FloatArray, FloatArray]:
        """Ages and shares surviving: half way down an exact step, and at the foot of one that an inspection found.

        They end where none is left, which no probability paper can show.
        """
        before = np.append(1.0, self.surviving[:-1])
        shares = np.where(self.is_exact, (before + self.surviving) / 2, self.surviving)
        shown = shares > 10 * (1 - MOST_HAZARD)
        return self.age[shown], shares[shown]


def empirical_steps(lives: Lives) -> Steps:
    """The lives must hold a failure."""
    exact, found = lives.exact, lives.found
    # An exact failure is a span too narrow to hold any other age.
    after = np.append(np.nextafter(exact.time, 0), found.after)
    by = np.append(exact.time, found.by)
    ends = _step_ends(np.append(after, lives.survivors.time), np.append(by, lives.entries.time))
    first, beyond = np.searchsorted(ends, after, "right"), np.searchsorted(ends, by, "right")
    entered = lives.units - lives.entries.total + lives.entries.count_before(ends)
    not_withdrawn = entered - lives.survivors.count_before(ends)

    def surviving_after(failures: FloatArray) -> FloatArray:
        at_risk = not_withdrawn - (np.cumsum(failures) - failures)
        return np.cumprod(1 - np.minimum(failures / np.maximum(at_risk, 1e-9), MOST_HAZARD))

    known = sum_by(first[: len(exact.time)], exact.count, len(ends))
    first, beyond = first[len(exact.time) :], beyond[len(exact.time) :]
    failures, surviving = known, np.linspace(1, 0.5, len(ends) + 1)
    for _ in range(min(MOST_ROUNDS, max(MOST_WORK // len(by), 50))):
        weight = found.count / np.maximum(surviving[first] - surviving[beyond], 1e-200)
        covering = np.cumsum(sum_by(first, weight, len(ends) + 1) - sum_by(beyond, weight, len(ends) + 1))[:-1]
        previous, failures = failures, known + np.maximum(-np.diff(surviving) * covering, 0)
        surviving = np.append(1.0, surviving_after(failures))
        if np.abs(failures - previous).max() < SETTLED * lives.failures:
            break
    is_step = failures > min(FEWEST_FAILURES, failures.max() / 2)
    return Steps(ends[is_step], surviving[1:][is_step], known[is_step] > 0)


def _step_ends(openings: FloatArray, closings: FloatArray) -> FloatArray:
    """The closings with an opening since the closing before: the ends of Turnbull's innermost intervals.

    An age of entry counts as a closing (Frydman 1994).
    """
    closings = np.unique(closings)
    opened = np.searchsorted(np.sort(openings), closings)
    return closings[np.diff(opened, prepend=0) > 0]
