"""/early-failures: the mean life, from the first few failures."""

from functools import partial

from fleetdash.analyses.early_failures.analysis import LAW_WORDS
from fleetdash.reports.report import Report
from fleetdash.web.file_field import DECIMAL, FileField
from fleetdash.web.form import Choice, Confidence, Field, NumberList, TextField, switch
from fleetdash.web.pages.maintenance import SECTION
from fleetdash.web.pages.spares import address_with_record
from fleetdash.web.question import Question
from fleetdash.web.site import Page, Query, Site

MISSION_HOURS = 100
LONGEST_MODE = 30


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


def _carry_law(site: Site, report: Report, query: Query) -> list[tuple[str, str]]:
    """Each label says all that its link adds to the law. A mission is needed, but does not bear on the life."""
    # Spares are drawn for failures of every mode, so the link leaves the choice of one behind.
    label = "Take this record to Spares" + (" (all failure modes)" if query.get("failure_mode") else "")
    to_spares = (label, address_with_record(site, query))
    if (law := report.fitted_law) is None:
        return [to_spares]
    name, gamma = _unit_name(report, query), site.questions["early-failures"].scenario(query).get("gamma")
    position = {"name": name, "law": law, "repair": "none"}
    unit = {"age_hours": 0, "mission_hours": MISSION_HOURS, "gamma": gamma, "positions": [position]}
    pair = {"elements": {name: law}, "structure": {"need": 1, "of": [name, name]}, "gamma": gamma}
    return [
        to_spares,
        (
            f"Take this law to Residual life (new, never repaired, {MISSION_HOURS} h mission)",
            site.questions["residual-life"].address(site, unit),
        ),
        ("Take it to Redundancy (a pair, never repaired)", site.questions["redundancy"].address(site, pair)),
    ]


def _unit_name(report: Report, query: Query) -> str:
    """The name is what tells the next page's reader where the law came from."""
    name = "example unit" if report.example else "synthetic unit" if report.synthetic else "unit"
    if query.get("lives") and (mode := query.get("failure_mode")):
        return f"{name} ({mode[:LONGEST_MODE]} only)"
    return name
