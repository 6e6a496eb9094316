"""Files to save: a report's tables, original uploads and templates."""

import io

from flask import Response, abort, request, send_file

from fleetdash.errors import InputError
from fleetdash.tables.export import to_csv, to_xlsx
from fleetdash.tables.names import clean_text
from fleetdash.tables.templates import TEMPLATES, template
from fleetdash.web.site import Site


def register(site: Site) -> None:
    server = site.app.server

    @server.errorhandler(InputError)
    def refuse(error: InputError) -> Response:
        return Response(str(error), status=404 if error.field == "data" else 400, mimetype="text/plain")

    @server.get(site.route("/_download/table/<page>/<key>.<any(csv, xlsx):extension>"))
    def download_table(page: str, key: str, extension: str) -> Response:
        report = site.questions[page].report(site, request.args.to_dict()) if page in site.questions else abort(404)
        table = next((table for table in report.tables if table.key == key), None) or abort(404)
        name = f"{page}-{key}{'-synthetic' * report.synthetic}.{extension}"
        if extension == "csv":
            # Without the byte-order mark, Excel garbles anything but ASCII.
            return _attachment(name, to_csv(table.cells()).encode("utf-8-sig"))
        about = [report.title, report.answer, report.basis, report.caution, table.caption, *report.notes]
        return _attachment(name, to_xlsx({"Table": table.cells(), "About": [[line] for line in about if line]}))

    @server.get(site.route("/_download/data/<data_id>/<int:position>"))
    def download_original(data_id: str, position: int) -> Response:
        file = site.workspace.file(data_id, position)
        return _attachment(file.name, file.content)

    @server.get(site.route("/_download/file/<file_id>"))
    def download_file(file_id: str) -> Response:
        file = site.workspace.attachments.file(file_id)
        return _attachment(file.name, file.content)

    @server.get(site.route("/_download/template/<name>.xlsx"))
    def download_template(name: str) -> Response:
        return _attachment(f"template-{name}.xlsx", template(name)) if name in TEMPLATES else abort(404)


def _attachment(name: str, content: bytes) -> Response:
    return send_file(
        io.BytesIO(content), "application/octet-stream", as_attachment=True, download_name=clean_text(name)
    )
