"""/early-failures: the mean life, from the first few failures."""

from functools import partial

from fleetdash.analyses.early_failures import LAW_WORDS
from fleetdash.analyses.examples import example
from fleetdash.tables.life_table import read_lives
from fleetdash.web.file_field import DECIMAL, FileField
from fleetdash.web.form import Choice, Confidence, Field, NumberList, switch
from fleetdash.web.pages.maintenance import SECTION
from fleetdash.web.question import Question, scenario_report
from fleetdash.web.site import Page, Site


def register(site: Site) -> None:
    given = example("early-failures")
    failures = "; ".join(map(str, given["failure_hours"]))
    fields = [
        Field("units", "Units, failed or not", f"{given['units']}", only_without="lives"),
        NumberList("failure_hours", "Failed at (h)", failures, if_blank="none yet", only_without="lives"),
        Field("survivor_hours", "Survivors have run (h)", if_blank="to the last failure", only_without="lives"),
        FileField(
            "lives", "Or a file of lives", if_blank="As typed", site=site, read=read_lives, clears=("variation",)
        ),
        Field(
            "variation",
            "Variation ν",
            f"{given['variation']}",
            if_blank="fit it",
            hint="The spread of lives over their mean.",
        ),
        Field("stated_mttf", "The maker's MTTF", if_blank="optional"),
        Confidence("confidence", "Confidence (%)", f"{100 * given['confidence']:g}", if_blank="90"),
        Field("ahead_hours", "Look ahead", if_blank="automatic"),
        switch("accuracy_study", "Study the accuracy"),
        Confidence("gamma", "γ of the life (%)", "90", if_blank="90", advanced=True),
        Choice("law", "Answer with", choices={"": "The best law", **LAW_WORDS}, advanced=True),
        Field("weibull_shape", "Weibull shape", if_blank="fit it", advanced=True),
        Field("lognormal_sigma", "Lognormal sigma", if_blank="fit it", advanced=True),
        DECIMAL,
    ]
    question = Question("early-failures", fields, partial(scenario_report, site, "early-failures"))
    question.register(site)
    site.add(Page(question.name, "Early failures", SECTION, "hourglass-split", question.layout))
