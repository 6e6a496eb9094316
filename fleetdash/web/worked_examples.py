"""An answer says how much of it rests on a worked example's inputs."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from fleetdash.analyses.examples import examples_of
from fleetdash.errors import InputError
from fleetdash.phrases import listed, quoted
from fleetdash.questions import ANALYSES
from fleetdash.reports.report import STILL_THE_EXAMPLE, Point, Report
from fleetdash.tables.kinds.demo import DEMO_ID, FIRST_DEMO_ID
from fleetdash.web.form import Field, query_of
from fleetdash.web.site import Query

if TYPE_CHECKING:
    from fleetdash.web.question import Question


def with_example_named(question: "Question", query: Query, report: Report) -> Report:
    examples = [query_of(question.fields, question.from_scenario(each)) for each in examples_of(question.name)]
    if question.fleet_figures:
        figures = question.fleet_figures(DEMO_ID)
        examples.append({field.name: field.default for field in question.fields} | figures | {"data": DEMO_ID})
    asked_for = _asked(question, query)
    if any(_asked(question, texts) == asked_for for texts in examples):
        notes = (question.example_note, *report.notes) if question.example_note else report.notes
        return replace(report.as_example(), notes=notes)
    fields = question.fields
    if question.fleet_figures and query.get("data") not in (DEMO_ID, FIRST_DEMO_ID):
        # Another fleet is asked for these, so they are the planner's own even where they agree.
        asked = question.fleet_figures(DEMO_ID)
        fields = [field for field in fields if field.name not in asked]
    kept = [quoted(field.label) for field in fields if _is_kept(question, field, query, examples, asked_for)]
    if not kept:
        return report
    point = Point(f"{STILL_THE_EXAMPLE}: {listed(kept, most=len(kept))}.")
    return replace(report, points=(*report.points, point))


def _asked(question: "Question", query: Query) -> dict[str, Any]:
    return ANALYSES[question.name].checked(question.scenario(query), whole=True)


def _is_kept(
    question: "Question", field: Field, query: Query, examples: Sequence[Query], asked_for: dict[str, Any]
) -> bool:
    """A fleet names itself, and a value that leaving the field blank would give too is no example's own."""
    text = query.get(field.name, "").strip()
    if not text or not field.applies(query) or field is question.fleet_field:
        return False
    value = field.parse(text)
    if not any(texts.get(field.name) and field.parse(texts[field.name]) == value for texts in examples):
        return False
    with suppress(InputError):
        return _asked(question, {**query, field.name: ""}) != asked_for
    return True
