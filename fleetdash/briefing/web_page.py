"""A briefing as one HTML file that needs no server. It reads as a document, prints to A4, and presents."""

from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader
from plotly.offline import get_plotlyjs

from fleetdash.briefing.briefing import SYNTHETIC, Briefing
from fleetdash.reports.plotly_figure import plotly_figure
from fleetdash.reports.plotly_style import CONFIG

_TEMPLATES = Environment(loader=FileSystemLoader(Path(__file__).parent), autoescape=True, trim_blocks=True)


def to_html(briefing: Briefing) -> bytes:
    page = _TEMPLATES.get_template("page.html")
    figures = [plotly_figure(chart) for finding in briefing.findings for chart in finding.charts]
    return page.render(
        briefing=briefing, figures=figures, config=CONFIG, plotly=_plotly(), synthetic=SYNTHETIC
    ).encode()


@cache
def _plotly() -> str:
    return get_plotlyjs().replace("</script", "<\\/script")
