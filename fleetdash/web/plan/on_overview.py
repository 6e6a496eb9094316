"""What the overview shows of a fleet's latest saved plan: how many aircraft it has ready, and who has flown more."""

from urllib.parse import quote

from dash import html
from dash.development.base_component import Component

from fleetdash.analyses.programme.many_checks.result import Programme
from fleetdash.errors import InputError
from fleetdash.phrases import date_words
from fleetdash.reports.plotly_style import PALETTE, TONES
from fleetdash.reports.programme.many_checks.headline import flown_words
from fleetdash.web.parts import card, page_link
from fleetdash.web.plan.question import PlanQuestion
from fleetdash.web.plan.saved_plans import latest_saved_plan, latest_version
from fleetdash.web.site import Site

TITLE = "Ready, by the saved plan"
WIDTH, HEIGHT, LEFT, TOP, BOTTOM = 260, 100, 26, 10, 32


def saved_plan_card(site: Site, data_id: str) -> Component | None:
    """Only beside the fleet's latest version, which is what the plan is set against."""
    question, saved = site.questions["plan"], latest_saved_plan(site, data_id)
    assert isinstance(question, PlanQuestion)
    if saved is None or latest_version(site, data_id) != data_id:
        return None
    tools = [page_link("Open", question.saved_address(site, saved.id))]
    try:
        result = question.plan(site, question.filled(site, {"saved": saved.id})).result
    except InputError as error:
        return card(TITLE, html.P(str(error), className="caption"), tools=tools, style="side-list")
    said = ""
    furthest = max(result.flown, key=lambda each: each.flown_hours - each.planned_hours, default=None)
    if furthest and furthest.flown_hours - furthest.planned_hours >= 1:
        said = flown_words(furthest)
    elif saved.content["data"] != data_id:
        said = "The fleet has changed since it was made."
    again = page_link("Plan again", question.again_address(saved.id))
    line = html.Ul(html.Li([said, " ", again]), className="points") if said else None
    return card(TITLE, _ready(result), line, tools=tools, style="side-list saved-plan")


def _ready(result: Programme) -> Component:
    """No text of the user's enters the picture."""
    ready, needed, count = result.found.ready.sum(axis=0).tolist(), result.inputs.min_ready, len(result.names)
    lowest = min(*ready, *filter(None, needed), count - 1)

    def up(aircraft: int) -> float:
        return round(TOP + (count - aircraft) / (count - lowest) * (HEIGHT - TOP - BOTTOM), 1)

    def stairs(counts: list[int], style: str) -> str:
        step = (WIDTH - LEFT) / len(counts)
        moves = "".join(f"V{up(max(each, lowest))}h{step:.2f}" for each in counts)
        return f'<path d="M{LEFT} {up(max(counts[0], lowest))}{moves}" fill="none" {style}/>'

    def label(x: float, y: float, text: object, anchor: str = "start") -> str:
        return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{text}</text>'

    first, last = (date_words(date) for date in (result.dates[0], result.dates[-1]))
    parts = [
        stairs(ready, f'stroke="{PALETTE[0]}" stroke-width="2"'),
        *(label(0, up(each) + 4, each) for each in (count, lowest)),
        label(LEFT, HEIGHT - 3, first),
        label(WIDTH, HEIGHT - 3, last, "end"),
    ]
    if any(needed):
        parts.append(stairs(needed, f'stroke="{TONES["ink"]}" stroke-dasharray="3 3"'))
        parts.append(label(WIDTH, up(max(needed[-1], lowest)) + 13, f"{needed[-1]} needed", "end"))
    picture = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" width="{WIDTH}" height="{HEIGHT}" '
        f'font-family="Segoe UI, Arial, sans-serif" font-size="11" fill="#526071">{"".join(parts)}</svg>'
    )
    words = f"From {first} to {last}, between {min(ready)} and {max(ready)} of {count} aircraft are ready."
    return html.Img(src=f"data:image/svg+xml,{quote(picture)}", alt=words)
