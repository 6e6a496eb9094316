"""The one look that all charts share, and how text and numbers enter a figure."""

import html
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fleetdash.reports.chart import Tone

# From Paul Tol's colour-blind-safe schemes, without their reds and yellows.
PALETTE = ("#0067ad", "#009988", "#aa4499", "#332288", "#33aadd", "#117733", "#777777")
TONES = {"risk": "#c0281c", "warning": "#b86a00", "muted": "#a9b5c2", "ink": "#17212e"}
LONGEST_LABEL = 44
CONFIG: Any = {"displayModeBar": False, "displaylogo": False, "showSendToCloud": False, "responsive": True}

_AXIS = {
    "gridcolor": "#e7ebf0",
    "linecolor": "#b7c1cc",
    "zeroline": False,
    "automargin": True,
    "ticklabelstandoff": 4,
    "title": {"standoff": 8, "font": {"size": 13}},
    "exponentformat": "power",
    "minexponent": 7,
    "separatethousands": True,
}
TEMPLATE = {
    "layout": {
        "font": {"family": "'Segoe UI', Arial, sans-serif", "size": 13, "color": TONES["ink"]},
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "margin": {"l": 10, "r": 16, "t": 10, "b": 10},
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1.02,
            "yanchor": "bottom",
            "traceorder": "normal",
            "font": {"size": 12},
        },
        "hovermode": "closest",
        "hoverlabel": {"namelength": -1},
        "xaxis": _AXIS,
        "yaxis": _AXIS,
    }
}


def text(words: str) -> str:
    """Plotly would render tags and links."""
    return html.escape(words, quote=False)


def short(words: str, longest: int = LONGEST_LABEL) -> str:
    return text(words if len(words) <= longest else words[: longest - 1] + "…")


def is_inside(value: float, axis_range: tuple[float, float] | None) -> bool:
    """A bar's text goes wherever there is more room: in the bar, or beyond its end."""
    return axis_range is not None and value > axis_range[1] / 2


def colour(tone: Tone) -> str:
    return PALETTE[tone % len(PALETTE)] if isinstance(tone, int) else TONES[tone]


def numbers(values: ArrayLike) -> list[float | None]:
    """A gap wherever a value is unknown or unbounded, and no more digits than a screen can show."""
    exact = np.asarray(values, float)
    size = np.where(np.isfinite(exact) & (exact != 0), np.abs(exact), 1)
    scale = 10.0 ** np.clip(6 - np.floor(np.log10(size)), 0, 300)
    rounded: list[float | None] = (np.round(exact * scale) / scale).tolist()
    for place in np.flatnonzero(~np.isfinite(exact)):
        rounded[place] = None
    return rounded
