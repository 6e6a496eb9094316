"""/papers: each paper's figures redrawn, and its printed values beside ours."""

from collections.abc import Callable
from typing import Any

from fleetdash.errors import InputError
from fleetdash.reports import drift_paper, maintenance_paper, quantile_paper, redundancy_paper, residual_paper
from fleetdash.reports.report import Report
from fleetdash.web.form import Choice
from fleetdash.web.question import Question
from fleetdash.web.site import Page, Site

PAPERS: dict[str, tuple[str, Callable[[], Report]]] = {
    "drift": ("Parameter drift", drift_paper.report),
    "maintenance": ("Maintenance cost", maintenance_paper.report),
    "early-failures": ("Early failures", quantile_paper.report),
    "residual-life": ("Residual life", residual_paper.report),
    "redundancy": ("Redundancy", redundancy_paper.report),
}


def register(site: Site) -> None:
    def answer(values: dict[str, Any]) -> Report:
        if (paper := values.get("paper", "drift")) not in PAPERS:
            raise InputError("There is no such paper. Choose one from the list.", "paper")
        return PAPERS[paper][1]()

    titles = {key: title for key, (title, _) in PAPERS.items()}
    field = Choice("paper", "Paper", "drift", hint="Every value here is computed, not stored.", choices=titles)
    question = Question("papers", [field], answer)
    question.register(site)
    site.add(Page(question.name, "Papers", "Sources", "journal-text", question.layout))
