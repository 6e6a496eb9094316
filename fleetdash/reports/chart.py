"""Charts described by their content, so that any medium can draw them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from numpy.typing import ArrayLike

# A number picks from the palette. Red and amber are reached only as "risk" and "warning".
Tone = Literal["risk", "warning", "muted", "ink"] | int
Stroke = Literal["solid", "dash", "dot", "dashdot", "longdash"]
STROKES: tuple[Stroke, ...] = ("solid", "dash", "dashdot", "dot", "longdash")


@dataclass(frozen=True)
class Line:
    name: str
    x: ArrayLike
    y: ArrayLike
    tone: Tone = 0
    stroke: Stroke = "solid"
    width: float = 2.5
    markers: bool = False


@dataclass(frozen=True)
class Bundle:
    """Many thin lines under one legend entry; `y` has a column for each member."""

    name: str
    members: Sequence[str]
    x: ArrayLike
    y: ArrayLike


@dataclass(frozen=True)
class Points:
    name: str
    x: ArrayLike
    y: ArrayLike
    tone: Tone = "ink"


@dataclass(frozen=True)
class Band:
    name: str
    x: ArrayLike
    low: ArrayLike
    high: ArrayLike
    tone: Tone = 0


@dataclass(frozen=True)
class Bars:
    """Horizontal, from the top down."""

    labels: Sequence[str]
    values: Sequence[float]
    texts: Sequence[str]
    tones: Sequence[Tone]
    links: bool = False  # each label names something that has a view of its own


@dataclass(frozen=True)
class Rule:
    """A straight line across the chart, at `at` on `axis`."""

    name: str
    axis: Literal["x", "y"]
    at: float
    tone: Tone = "ink"
    stroke: Stroke = "dot"


Series = Line | Bundle | Points | Band | Bars | Rule


@dataclass(frozen=True)
class Chart:
    key: str
    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    caption: str = ""
    x_range: tuple[float, float] | None = None
    y_range: tuple[float, float] | None = None
    y_is_chance: bool = False
    wide: bool = False
    y_from_zero: bool = False
