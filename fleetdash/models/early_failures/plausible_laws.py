"""One quantity under each of the laws that the data cannot choose between."""

from collections.abc import Sequence
from dataclasses import dataclass

from fleetdash.models.early_failures.life_fit import Bounded

# Estimates further apart than this factor are different answers, and none of them is given as the answer.
AGREEING = 1.5


@dataclass(frozen=True)
class Spread:
    """None is an estimate that the data cannot give, or an end that is open."""

    estimate: float | None  # by the leading law
    least: float | None  # of the laws' estimates
    most: float | None
    low: float | None  # the bounds that hold whichever law is right
    high: float | None

    @property
    def laws_agree(self) -> bool:
        return self.least is not None and self.most is not None and self.most <= AGREEING * self.least


def spread_of(by_law: Sequence[Bounded]) -> Spread:
    """The leading law comes first."""
    estimates = [each.estimate for each in by_law if each.estimate is not None]
    lows = [each.low for each in by_law if each.low is not None]
    highs = [each.high for each in by_law if each.high is not None]
    # A law with no best fit runs off towards whichever of its bounds is open.
    unfixed = [each for each in by_law if each.estimate is None]
    runs_up = any(each.high is None for each in unfixed)
    runs_down = any(each.low is None for each in unfixed)
    return Spread(
        by_law[0].estimate,
        min(estimates) if estimates and not runs_down else None,
        max(estimates) if estimates and not runs_up else None,
        min(lows) if len(lows) == len(by_law) else None,
        max(highs) if len(highs) == len(by_law) else None,
    )
