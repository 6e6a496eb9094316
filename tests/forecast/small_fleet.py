"""Fleets for the tests of the forecast's reports, and how those reports should write numbers."""

from functools import cache

from fleetdash.analyses.files import Sources, no_files
from fleetdash.analyses.forecast.cautions import PAPER_CAUTION
from fleetdash.phrases import amount
from fleetdash.questions import ANALYSES
from tests.forecast.fleets import failing_fleet, wearing_fleet
from tests.report_checks import report_from
from tests.support import read

HEADER = "aircraft,hours,wear,event\n"
# Each aircraft's life, and its age. The limit is 10.
FLEET = {"A": (1150, 1000), "B": (1500, 1200), "C": (1900, 1400), "D": (2000, 900), "E": (1700, 700), "F": (2400, 600)}
# With these behind it, the fleet has the experience to need no caution.
RETIRED = {"X": (2550, 2500, "retired"), "Y": (2650, 2600, "retired"), "Z": (2750, 2700, "retired")}
SETTINGS = {"gamma": 0.8, "horizon": 350}


def readings(name, life, age, last_event=""):
    lines = [f"{name},{at},{10 * at / life + 0.04 * (-1) ** (at // 100):.3f}," for at in range(0, age + 1, 100)]
    return "\n".join(lines) + last_event + "\n"


def log(**changes):
    return HEADER + "".join(readings(name, *each) for name, each in (FLEET | RETIRED | changes).items() if each)


@cache
def fleet(more="", **changes):
    return read(log(**changes) + more, limit=10)


@cache
def simulated(count, ages):
    return wearing_fleet("straight", 1, count, ages)[0]


@cache
def failing(failed):
    return failing_fleet(1, failed, running=6)[0]


def result(analysis, data, **settings):
    return ANALYSES[analysis].result(settings, Sources(no_files, lambda _: data))


def headline_of(analysis, data, **settings):
    return report_from(result(analysis, data, **settings)).answer


def hours(value):
    return amount(value, "h")


def caution_of(found):
    """Of the six-aircraft fleet: none by default, and the paper's lives fail its track record."""
    if found.scenario.method == "fleet":
        return ""
    record = result("backtest", found.forecast.data, gamma=found.scenario.gamma).methods["paper"]
    return (
        "The track record finds these forecasts overconfident: on this fleet's own history, the 80 % life held "
        f"{100 * record.at_gamma.share:.0f} % of the time. Use the fleet method. {PAPER_CAUTION}"
    )


def young(count):
    return read(HEADER + "".join(readings(f"A{n}", 2000 + 100 * n, 600) for n in range(count)), limit=10)


def points_of(analysis, data, **settings):
    return [point.text for point in report_from(result(analysis, data, **settings)).points]


def left(value):
    """Its first two digits, and then zeros."""
    digits = str(int(value))
    return hours(int(digits[:2].ljust(len(digits), "0")))


def life_at(value):
    """Down to the ten hours, as befits a look-ahead of some hundreds."""
    return hours(value // 10 * 10)
