"""Numbers and lists as they are written for people."""

import datetime
import math
from collections.abc import Sequence

NO_VALUE = "—"
# Not from the locale, so that every machine writes the same.
MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
# From here to there, in days from today, a date without its year cannot be misread.
YEAR_GOES_WITHOUT_SAYING = range(-90, 240)
# A chance that misses one of these is never shown as reaching it, whether or not it was asked for.
USUAL_TARGETS = (0.9, 0.95, 0.99)
LARGE_NUMBERS = {"trillion": 1e12, "billion": 1e9, "million": 1e6}
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def figure(value: float | None, digits: int = 4) -> str:
    """A number to `digits` significant digits, with thousands marks."""
    if value is None or not math.isfinite(value):
        return NO_VALUE
    if value == 0:
        return "0"
    if not 1e-4 <= abs(value) < 1e9:
        leading, power = f"{value:.{digits - 1}e}".split("e")
        return f"{figure(float(leading), digits)} × 10{str(int(power)).translate(_RAISED)}"
    places = digits - 1 - math.floor(math.log10(abs(value)))
    text = f"{round(value, places):,.{max(places, 0)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def as_given(value: float) -> str:
    """A number that the planner typed, said back without rounding."""
    return figure(value, 12)


def in_words(value: float, digits: int = 2) -> str:
    """As in 2.3 million."""
    rounded = float(f"{value:.{digits}g}")
    for word, size in LARGE_NUMBERS.items():
        if size <= rounded < 1000 * size:
            return f"{figure(rounded / size, digits)} {word}"
    return figure(rounded, digits)


def one_in(per_hour: float, digits: int = 2, event: str = "") -> str:
    """A rate as in “1 in 2.3 million hours”, or with an event “1 loss in 2.3 million hours”."""
    one = f"1 {event}".strip()
    if per_hour <= 0:
        return "none"
    hours = in_words(1 / per_hour, digits)
    return f"{one} in {hours} {'hour' if hours == '1' else 'hours'}"


def digits_apart(value: float, target: float | None, least: int = 2) -> int:
    """The fewest digits that cannot carry `value` to `target` or across it, however it is rounded."""
    for digits in range(least, 9):
        if target is None or not rounded_down(value, digits) <= target <= rounded_up(value, digits):
            return digits
    return least


def round_figure(value: float) -> float:
    """The nearest of 1, 2 and 5 times a power of ten."""
    figures = (float(f"{step}e{math.floor(math.log10(value))}") for step in (1, 2, 5, 10))
    return min(figures, key=lambda each: abs(math.log(each / value)))


def amount(value: float | None, unit: str, digits: int = 4) -> str:
    text = figure(value, digits)
    return text if text == NO_VALUE else f"{text} {unit}".strip()


def rounded_down(value: float, digits: int = 2) -> float:
    """What is left of a life is never rounded up. The allowance is for floating point, in which 0.29 is 0.28999…"""
    if value == 0 or not math.isfinite(value):
        return value
    step = 10.0 ** (math.floor(math.log10(abs(value))) + 1 - digits)
    return float(f"{math.floor(value / step + 1e-9) * step:.{digits}g}")


def rounded_up(value: float, digits: int = 2) -> float:
    """For what must be provided for: a stock, a risk, the top of a range."""
    return -rounded_down(-value, digits) if value else value


def date_words(day: datetime.date, today: datetime.date | None = None, in_full: bool = False) -> str:
    """As in 14 Feb 2027. The year is left out near `today`, and `in_full` spells the month out."""
    month = MONTHS[day.month - 1] if in_full else MONTHS[day.month - 1][:3]
    if today and (day - today).days in YEAR_GOES_WITHOUT_SAYING:
        return f"{day.day} {month}"
    return f"{day.day} {month} {day.year}"


def percent(share: float) -> str:
    """A setting, such as γ, exactly as it was chosen."""
    return f"{100 * share:.10g} %"


def chance(probability: float | None, target: float | None = None) -> str:
    """In whole per cent, with decimals only near the ends, or where rounding would carry it across a target."""
    if probability is None or math.isnan(probability):
        return NO_VALUE
    if probability < 0.001:
        return "< 0.1 %"
    if probability > 0.999 and (target is None or target <= 0.999):
        return "> 99.9 %"
    targets = USUAL_TARGETS if target is None else (target, *USUAL_TARGETS)
    for places in range(0 if 0.01 <= probability <= 0.99 else 1, 10):
        shown = round(probability, places + 2)
        if shown < 1 and all((shown >= each) == (probability >= each - 1e-12) for each in targets):
            return f"{100 * shown:.{places}f} %"
    return "> 99.9999999 %"


def counted(count: int, singular: str, plural: str | None = None) -> str:
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


def listed(items: Sequence[object], most: int = 6) -> str:
    """The first few items in a sentence: "a, b and 3 more"."""
    words = [str(item) for item in items[:most]]
    if len(items) > most:
        words.append(f"{len(items) - most:,} more")
    return " and ".join([", ".join(words[:-1]), words[-1]]) if len(words) > 1 else "".join(words)


def quoted(text: object) -> str:
    """Users' text inside a message, cut short if it would swamp it."""
    words = str(text)
    return f"“{words if len(words) <= 60 else words[:57] + '...'}”"
