"""Numbers and times, as the report on spares says them."""

import datetime

from fleetdash.analyses.spares.outlook import Outlook
from fleetdash.analyses.spares.stock import Period
from fleetdash.phrases import MONTHS, amount, as_given, date_words, figure, rounded_down


def average(count: float) -> str:
    if count < 0.01:
        return "< 0.01"
    return f"{count:,.0f}" if count >= 10 else figure(count, 2)


def month_words(month: str) -> str:
    first = datetime.date.fromisoformat(f"{month}-01")
    return f"{MONTHS[first.month - 1][:3]} {first.year}"


def moment(outlook: Outlook, clock: float) -> str:
    """Never later than it is."""
    day = outlook.date_at(clock)
    return date_words(day) if day else amount(rounded_down(clock), "h")


def whole_span(outlook: Outlook) -> str:
    day = outlook.last_day(outlook.span)
    return f"until {date_words(day)}" if day else f"for {as_given(outlook.span)} h"


def period_words(outlook: Outlook, period: Period) -> str:
    day = outlook.date_at(period.start)
    return month_words(f"{day:%Y-%m}") if day else f"{figure(period.start, 6)}–{figure(period.end, 6)} h"
