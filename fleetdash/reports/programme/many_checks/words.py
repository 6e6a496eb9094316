"""How the programme's periods, visits and aims are spoken of."""

import math
import re
from dataclasses import dataclass

from fleetdash.analyses.programme.many_checks.findings import Aim, Visit, Work
from fleetdash.analyses.programme.many_checks.inputs import Inputs
from fleetdash.phrases import as_given, counted, date_words, figure, listed

KINDS = {"replacement": "Forecast: replace", "inspection": "Forecast: inspect"}
UNIT_WORDS = {"hours": ("h", "h"), "cycles": ("cycle", "cycles"), "days": ("day", "days")}


def hours(value: float) -> str:
    """To a hundredth, which is the finest that hours are planned in."""
    return figure(round(value, 2), 9)


def in_unit(value: float, unit: str) -> str:
    one, several = UNIT_WORDS[unit]
    return f"{as_given(value)} {one if value == 1 else several}"


@dataclass(frozen=True)
class Words:
    inputs: Inputs

    @property
    def period(self) -> str:
        return {1: "day", 7: "week"}.get(self.inputs.period_days, "period")

    def date(self, period: int) -> str:
        return date_words(self.inputs.date_of(period), self.inputs.start_date)

    def when(self, period: int) -> str:
        return self.date(period) if self.period == "day" else f"{self.period} of {self.date(period)}"

    @property
    def horizon(self) -> str:
        return f"{date_words(self.inputs.start_date)}, {counted(self.inputs.periods, self.period)}"

    def aim_label(self, aim: Aim) -> str:
        return {
            "shortfall_hours": "Hours not flown",
            "overdue_periods": f"Aircraft-{self.period}s overdue",
            "readiness_shortfall": f"Aircraft-{self.period}s short of the number to keep ready",
            "idle_hours": "Hours under an aircraft's least",
            "in_hand_shortfall_hours": "Hours short of those to keep for the end",
            "hangar_days": "Days in the hangar",
        }[aim]

    def change(self, aim: Aim, before: float, after: float) -> str:
        return f"{self.aim_label(aim).lower()} go from {hours(before)} to {hours(after)}"


def visit_label(visit: Visit) -> str:
    return " + ".join([visit.check, *visit.alongside])


def forecast_remarks(visit: Visit) -> list[str]:
    """Empty unless some of its work is from a forecast, also where that goes alongside a check."""
    return list(dict.fromkeys(KINDS[work.kind] for work in visit.work if work.kind != "check"))


def visit_left(visit: Visit) -> str:
    named = {work.check: words for work in visit.work if (words := left_words(work))}
    if len(visit.work) == 1:
        return "".join(named.values())
    return "; ".join(f"{words} ({check})" for check, words in named.items())


def short_label(visit: Visit) -> str:
    """For a block in the grid, where every label would otherwise end in the same word."""
    name = re.sub(r"(?<=...)[ -](inspection|check)$", "", visit.check, flags=re.IGNORECASE)
    return f"{name} +" if visit.alongside else name


def left_words(work: Work) -> str:
    """What is left is rounded down."""
    if work.is_exceeded:
        return "over its limit"
    if work.is_unknown:
        return "unknown"
    parts = [
        in_unit(math.floor(left + 1e-6), unit) if left > -1e-6 else f"{in_unit(math.ceil(-left - 1e-6), unit)} past due"
        for unit, left in work.left.items()
    ]
    return ", ".join(parts)


def visit_words(visit: Visit) -> str:
    dates = date_words(visit.end)
    if visit.start != visit.end:
        dates = f"{date_words(visit.start, visit.end)} to {dates}"
    sentences = [f"{visit_label(visit)}: {dates}, {counted(visit.days, 'day')} in hangar {visit.hangar}."]
    if visit.under_way:
        sentences.append("Under way at the start.")
    elif left := visit_left(visit):
        sentences.append(f"Left when it goes in: {left}.")
    sentences += [f"{remark}." for remark in forecast_remarks(visit)]
    if visit.pinned:
        sentences.append("Pinned.")
    return " ".join(sentences)


def task_words(visit: Visit, most: int) -> str:
    sentences = []
    if visit.includes:
        sentences.append(f"Includes {listed(visit.includes, most)}.")
    if visit.tasks:
        sentences.append(f"Tasks: {listed(visit.tasks, most)}.")
    return " ".join(sentences)
