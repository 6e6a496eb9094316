"""/papers: each paper's figures redrawn, and its printed values beside ours."""

from functools import partial

from fleetdash.reports.papers import PAPERS
from fleetdash.web.form import Choice
from fleetdash.web.question import Question
from fleetdash.web.site import Page, Site


def register(site: Site) -> None:
    titles = {key: title for key, (title, _) in PAPERS.items()}
    field = Choice("paper", remark="FleetDash's values are computed afresh.", choices=titles)
    question = Question("papers", [field])
    question.register(site)
    site.add(Page(question.name, "Papers", "Sources", "journal-text", partial(question.layout, site)))
