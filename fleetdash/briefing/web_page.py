"""A briefing as one HTML file that needs no server. It reads as a document, prints to A4, and presents."""

from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader
from plotly.offline import get_plotlyjs

from fleetdash.briefing.briefing import Briefing, day_in_words
from fleetdash.briefing.screens import FULL, screens_of, summaries_of
from fleetdash.briefing.settings import settings_in_words
from fleetdash.reports.chart import Chart
from fleetdash.reports.plotly_figure import plotly_figure
from fleetdash.reports.plotly_style import CONFIG

_TEMPLATES = Environment(loader=FileSystemLoader(Path(__file__).parent), autoescape=True, trim_blocks=True)
_TEMPLATES.tests["chart"] = lambda block: isinstance(block, Chart)


def to_html(briefing: Briefing) -> bytes:
    screens = screens_of(briefing)
    charts = [block for screen in screens for block in screen.blocks if isinstance(block, Chart)]
    page = _TEMPLATES.get_template("page.html").render(
        briefing=briefing,
        date=day_in_words(briefing.date),
        summaries=summaries_of(briefing),
        screens=screens,
        full_width=FULL,
        settings=[settings_in_words(each.scenario, each.names) for each in briefing.findings],
        figures=list(map(plotly_figure, charts)),
        config=CONFIG,
        plotly=_plotly(),
    )
    return page.encode()


@cache
def _plotly() -> str:
    return get_plotlyjs().replace("</script", "<\\/script")
