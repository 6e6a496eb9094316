"""/papers: each paper's figures redrawn, and its printed values beside ours."""

from collections.abc import Callable
from typing import Any

from fleetdash.errors import InputError
from fleetdash.reports import drift_paper
from fleetdash.reports.report import Report
from fleetdash.web.form import Field
from fleetdash.web.question import Question, add_question
from fleetdash.web.site import Site

PAPERS: dict[str, tuple[str, Callable[[], Report]]] = {"drift": ("Parameter drift", drift_paper.report)}


def register(site: Site) -> None:
    def answer(values: dict[str, Any]) -> Report:
        if (paper := values.get("paper", "drift")) not in PAPERS:
            raise InputError("There is no such paper. Choose one from the list.", "paper")
        return PAPERS[paper][1]()

    titles = {key: title for key, (title, _) in PAPERS.items()}
    field = Field("paper", "Paper", "choice", "drift", "Everything here is computed now.", lambda _query: titles)
    add_question(site, Question("papers", "Papers", "Sources", "journal-text", [field], answer))
