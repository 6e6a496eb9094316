"""Charts described by their content, so that any medium can draw them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from numpy.typing import ArrayLike

# A number picks from the palette. Red and amber are reached only as "risk" and "warning".
Tone = Literal["risk", "warning", "muted", "ink"] | int
Stroke = Literal["solid", "dash", "dot", "dashdot", "longdash"]
STROKES: tuple[Stroke, ...] = ("solid", "dash", "dashdot", "dot", "longdash")
# A timeline with more rows than this is too tall for one slide.
MOST_ROWS_AT_A_GLANCE = 30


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
    hollow: bool = False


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
    alarms: Sequence[int] = ()  # rows that must stand out, though they have no length


@dataclass(frozen=True)
class Rule:
    """A straight line across the chart, at `at` on `axis`."""

    name: str
    axis: Literal["x", "y"]
    at: float
    tone: Tone = "ink"
    stroke: Stroke = "dot"


@dataclass(frozen=True)
class Columns:
    name: str
    x: ArrayLike
    y: ArrayLike


@dataclass(frozen=True)
class Tiles:
    """A map of categories: `kinds` has an entry for each of `rows` and each `x`. The first kind is drawn faintly."""

    x: ArrayLike
    rows: Sequence[str]
    kinds: Sequence[Sequence[str]]
    details: Sequence[Sequence[str]] | None = None


@dataclass(frozen=True)
class Node:
    label: str
    x: float  # from 0 at the left to 1
    y: float  # from 0 at the top to 1
    is_action: bool = False


@dataclass(frozen=True)
class Edge:
    start: int
    end: int
    label: str = ""
    weight: float = 0.0  # from 0 to 1


@dataclass(frozen=True)
class Network:
    nodes: Sequence[Node]
    edges: Sequence[Edge]
    rows: int  # how many nodes must fit one above another


@dataclass(frozen=True)
class Spans:
    """Stretches of the x axis, each on one of the chart's `rows`."""

    name: str
    rows: ArrayLike
    start: ArrayLike
    end: ArrayLike
    tone: Tone = 0
    labels: Sequence[str] = ()  # for each stretch, written in it where there is room


@dataclass(frozen=True)
class Heat:
    """A map of chances, with a row for each `y`."""

    x: ArrayLike
    y: ArrayLike
    chances: ArrayLike


@dataclass(frozen=True)
class Box:
    label: str
    x: float
    y: float
    tone: Tone | None = None  # None is a bare label
    notes: Sequence[str] = ()  # short lines under the label
    is_outlined: bool = False


@dataclass(frozen=True)
class Blocks:
    """A block diagram, in cells from the top left. A box is centred on its place."""

    boxes: Sequence[Box]
    wires: Sequence[tuple[float, float, float, float]]  # x and y of each end
    width: float
    height: float

    @property
    def most_notes(self) -> int:
        return max((len(box.notes) for box in self.boxes), default=0)


@dataclass(frozen=True)
class Panels:
    """Small charts of lines, points, bands and rules, under one legend. Each is headed by its title and caption."""

    charts: Sequence["Chart"]
    tones: Sequence[Tone]  # of the captions
    columns: int
    links: bool = False  # each title names something that has a view of its own


Series = Line | Bundle | Points | Band | Bars | Columns | Rule | Tiles | Network | Spans | Heat | Blocks | Panels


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
    y_ticks: dict[float, str] | None = None
    x_is_log: bool = False
    x_is_whole: bool = False
    y_is_log: bool = False
    x_ticks: dict[float, str] | None = None
    rows: Sequence[str] = ()  # in place of a y scale, from the top down
    x_is_date: bool = False  # each x is a day, as a spreadsheet numbers it
