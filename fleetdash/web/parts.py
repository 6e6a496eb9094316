"""Small components that every page uses. Users' text goes only into children, which the browser never parses."""

from collections.abc import Sequence
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

# dcc.Upload sends a file as text, and a much larger one crashes the browser's tab. Readings go another way.
MOST_SENT_AS_TEXT = 50 * 1024**2
MOST_OPEN_NOTES = 6


def icon(name: str) -> Component:
    hidden: dict[str, Any] = {"aria-hidden": "true"}
    return html.I(className=f"bi bi-{name}", **hidden)


def page_link(children: Any, href: str, style: str = "") -> Component:
    """A link within the dashboard, which navigation.js follows without a reload.

    One of the style "carries" is kept up to date with the settings that follow the planner between pages.
    """
    return html.A(children, href=href, className=f"page-link-to {style}".strip())


def entry_link(name: str, detail: str, href: str, is_chosen: bool) -> Component:
    return page_link([name, html.Small(detail)], href, "entry" + " chosen" * is_chosen)


def view_tabs(links: Sequence[tuple[str, str, bool]]) -> Component:
    """Each is a label, an address, and whether it is the view now shown."""
    tabs = [page_link(label, href, "carries chosen" if is_shown else "carries") for label, href, is_shown in links]
    named: dict[str, Any] = {"aria-label": "Views"}
    return html.Nav(tabs, className="views", **named)


def problem(message: Any) -> Component:
    return html.Div([icon("exclamation-octagon-fill"), html.Span(message)], className="problem", role="alert")


def synthetic_badge(words: str = "Synthetic data") -> Component:
    return html.Span(words, className="synthetic")


def card(title: Any, *children: Any, tools: Sequence[Component | None] = (), style: str = "") -> Component:
    heading = html.Header([html.H2(title), html.Div(list(tools), className="tools")])
    return html.Section([heading, *children], className=f"panel {style}".strip())


def pop_over(label: Any, children: Sequence[Any], style: str) -> Component:
    """A menu under a button. popovers.js closes it."""
    return html.Details(
        [html.Summary(label), html.Div(list(children), className="panel")], className=f"pop-over {style}"
    )


def drop_zone(name: str, words: Any, most_bytes: int = MOST_SENT_AS_TEXT) -> Component:
    """Dash drops an oversized file in silence, so uploads.js refuses it first, in the element below."""
    limit: dict[str, Any] = {"data-most-bytes": most_bytes}
    upload = dcc.Upload(html.Button(words, type="button"), id=name, className="drop-zone", max_size=most_bytes)
    return html.Div([upload, html.Div(className="too-large field-error", role="alert")], **limit)


def notes_list(notes: Sequence[str], is_folded: bool = False) -> Component | None:
    if not notes:
        return None
    summary = html.Summary(f"Notes on the data ({len(notes)})")
    items = html.Ul([html.Li(note) for note in notes])
    return html.Details([summary, items], open=len(notes) <= MOST_OPEN_NOTES and not is_folded, className="notes")


def plain_table(headings: Sequence[Any], rows: Sequence[Sequence[Any]], style: str = "") -> Component:
    head = html.Thead(html.Tr([html.Th(heading) for heading in headings]))
    body = html.Tbody([html.Tr([html.Td(cell) for cell in row]) for row in rows])
    return html.Div(html.Table([head, body], className=f"table table-sm align-middle {style}"), className="scrolls")
