"""Files to save: a scenario, a report's tables, original uploads and templates."""

import io
from typing import TYPE_CHECKING
from urllib.parse import parse_qsl

from flask import Response, abort, request, send_file

from fleetdash.analyses.examples import scenario_text
from fleetdash.errors import InputError
from fleetdash.questions import ANALYSES
from fleetdash.reports.calendar_file import to_ics
from fleetdash.tables.cells.names import clean_text
from fleetdash.tables.formats.export import to_csv, to_xlsx
from fleetdash.tables.kinds.templates import TEMPLATES, template
from fleetdash.web.answers import TOKEN, Answer
from fleetdash.web.site import Site

if TYPE_CHECKING:
    from fleetdash.web.question import Question


def register(site: Site) -> None:
    server = site.app.server

    @server.errorhandler(InputError)
    def refuse(error: InputError) -> Response:
        return Response(str(error), status=404 if error.field == "data" else 400, mimetype="text/plain")

    def question_on(page: str) -> "Question":
        return site.questions.get(page) or abort(404)

    @server.route(site.route("/_download/scenario/<page>.toml"), methods=["GET", "POST"])
    def download_scenario(page: str) -> Response:
        question, query = question_on(page), _asked_query()
        if query.get(TOKEN):
            scenario = asked_answer(site, question).scenario
        else:
            values = question.scenario(question.filled(site, query))
            scenario = ANALYSES[page].checked(values, sources=site.workspace.sources)
        remark = "For fleetdash run. Any fleet or file is named by its id in the workspace; a path will do instead."
        return attachment(f"{question.file_name or page}.toml", scenario_text(scenario, remark).encode())

    @server.route(site.route("/_download/table/<page>/<key>.<any(csv, xlsx):extension>"), methods=["GET", "POST"])
    def download_table(page: str, key: str, extension: str) -> Response:
        question, query = question_on(page), _asked_query()
        token = query.pop(TOKEN, "")
        report = question.answer(site, query, token).report
        table = next((table for table in report.tables if table.key == key), None) or abort(404)
        mark = "-synthetic" if report.synthetic else "-example" if report.example else ""
        name = f"{question.file_name or page}-{key}{mark}.{extension}"
        if extension == "csv":
            # Without the byte-order mark, Excel garbles anything but ASCII.
            return attachment(name, to_csv(table.cells()).encode("utf-8-sig"))
        points = [point.text for point in report.points]
        about = [report.title, report.answer, *points, report.basis, report.caution, table.caption, *report.notes]
        return attachment(name, to_xlsx({"Table": table.cells(), "About": [[line] for line in about if line]}))

    @server.route(site.route("/_download/calendar/<page>.ics"), methods=["GET", "POST"])
    def download_calendar(page: str) -> Response:
        question = question_on(page)
        answer = asked_answer(site, question)
        report, stem = answer.report, question.file_name or page
        name = f"{stem}-synthetic.ics" if report.synthetic else f"{stem}.ics"
        return attachment(name, to_ics(report.calendar, report.title, answer.made_on))

    @server.get(site.route("/_download/data/<data_id>/<int:position>"))
    def download_original(data_id: str, position: int) -> Response:
        file = site.workspace.data_sets.file(data_id, position)
        return attachment(file.name, file.content)

    @server.get(site.route("/_download/file/<file_id>"))
    def download_file(file_id: str) -> Response:
        file = site.workspace.attachments.file(file_id)
        return attachment(file.name, file.content)

    @server.get(site.route("/_download/template/<name>.xlsx"))
    def download_template(name: str) -> Response:
        return attachment(f"template-{name}.xlsx", template(name)) if name in TEMPLATES else abort(404)


def asked_answer(site: Site, question: "Question") -> Answer:
    query = _asked_query()
    return question.shown(site, query, query.pop(TOKEN, ""))


def _asked_query() -> dict[str, str]:
    """A query too long for an address is posted."""
    return dict(parse_qsl(request.form.get("query", ""), keep_blank_values=True)) or request.args.to_dict()


def attachment(name: str, content: bytes) -> Response:
    return send_file(
        io.BytesIO(content), "application/octet-stream", as_attachment=True, download_name=clean_text(name)
    )
