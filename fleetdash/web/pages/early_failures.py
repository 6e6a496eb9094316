"""/early-failures: the mean life, from the first few failures."""

from functools import partial

from fleetdash.analyses.early_failures.analysis import LAW_WORDS
from fleetdash.reports.report import Report
from fleetdash.web.file_field import DECIMAL, FileField
from fleetdash.web.form import Choice, Confidence, Field, NumberList, TextField, switch
from fleetdash.web.pages.maintenance import SECTION
from fleetdash.web.question import Question
from fleetdash.web.site import Page, Query, Site


def register(site: Site) -> None:
    fields = [
        Field("units", only_without="lives"),
        NumberList("failure_hours", if_blank="none yet", only_without="lives"),
        Field("survivor_hours", if_blank="to the last failure", only_without="lives"),
        FileField("lives", if_blank="As typed", site=site, clears=("variation", "failure_mode")),
        TextField("failure_mode", if_blank="all together", only_with="lives"),
        Field("variation", if_blank="from the failures"),
        Field("stated_mttf", if_blank="optional"),
        Confidence("confidence"),
        Field("ahead_hours", if_blank="automatic"),
        switch("accuracy_study"),
        Confidence("gamma", advanced=True),
        Choice("law", choices={"": "The best law", **LAW_WORDS}, advanced=True),
        Field("weibull_shape", if_blank="from the failures", advanced=True),
        Field("lognormal_sigma", if_blank="from the failures", advanced=True),
        DECIMAL,
    ]
    question = Question("early-failures", fields, onward=partial(_carry_law, site), on_example=True)
    question.register(site)
    site.add(Page(question.name, "Early failures", SECTION, "hourglass-split", partial(question.layout, site)))


def _carry_law(site: Site, report: Report, _query: Query) -> list[tuple[str, str]]:
    if (law := report.fitted_law) is None:
        return []
    unit = {"age_hours": 0, "mission_hours": 100, "positions": [{"name": "unit", "law": law, "max_repairs": 3}]}
    pair = {"elements": {"unit": law}, "structure": {"need": 1, "of": ["unit", "unit"]}}
    return [
        (
            "Take this law to Residual life, as a new unit with 3 repairs",
            site.questions["residual-life"].address(site, unit),
        ),
        ("Take it to Redundancy, as a pair", site.questions["redundancy"].address(site, pair)),
    ]
