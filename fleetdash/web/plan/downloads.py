"""The programme's workbook."""

from flask import Response

from fleetdash.reports.programme.many_checks.report import PlanReport
from fleetdash.reports.programme.many_checks.workbook import to_workbook
from fleetdash.web.downloads import asked_answer, attachment
from fleetdash.web.plan.question import PlanQuestion
from fleetdash.web.plan.view import WORKBOOK
from fleetdash.web.site import Site


def register(site: Site, question: PlanQuestion) -> None:
    @site.app.server.route(site.route(WORKBOOK), methods=["GET", "POST"])
    def download_plan() -> Response:
        report = asked_answer(site, question).report
        assert isinstance(report, PlanReport)
        return attachment("programme-synthetic.xlsx" if report.synthetic else "programme.xlsx", to_workbook(report))
