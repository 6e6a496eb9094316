"""Four small synthetic fleets, each with a best plan's aims. Those were proven with another solver, CP-SAT."""

from fleetdash.models.programme.many_checks.problem import Clock
from tests.programme.many_checks.small_fleets import INF, aircraft, job, programme


def _nesting():
    jobs = [job(0, days=3), job(1, includes=[0])]
    lefts = [(20, 40), (30, 80)]
    fleet = [aircraft([Clock(0, "hours", small, 50), Clock(1, "hours", large, 150)], jobs) for small, large in lefts]
    return programme(fleet, 8, demand=[30])


def _whichever_first():
    def one(hours, cycles, days, rate):
        clocks = [Clock(0, "hours", hours, 60), Clock(0, "cycles", cycles, 120), Clock(0, "days", days, 70)]
        return aircraft(clocks, [job(0)], cycles_per_hour=rate)

    fleet = [one(30, 90, 60, 1), one(50, 80, 60, 4), one(60, 120, 20, 1)]
    return programme(fleet, 6, demand=[40], slots=[[1, 1, 0, 0, 1, 1]])


def _tolerance():
    def clocks(hours, days):
        return [Clock(0, "hours", hours, 50, 10), Clock(0, "days", days, 35, 7)]

    check, life_limit = job(0, includes=[1]), Clock(1, "hours", 50, INF)
    fleet = [aircraft(clocks(30, 14), [check]), aircraft([*clocks(50, 28), life_limit], [check, job(1)])]
    return programme(fleet, 8, demand=[30], slots=[[0, 0, 0, 1, 1, 0, 0, 0]], most=30)


def _types_and_wear():
    fleet = [
        aircraft([Clock(0, "hours", 30, 60), Clock(2, "hours", 40, INF)], [job(0), job(2)]),
        aircraft([Clock(0, "hours", 40, 60)], [job(0)]),
        aircraft([Clock(1, "days", 25, 365)], [job(1, days=14)], type=1),
    ]
    return programme(fleet, 6, demand=[20, [10, 10, 20, 20, 10, 0]], least=10, in_hand={0: 60})


WORKED = {
    "nesting": (_nesting(), (20, 0, 0, 0, 0, 20)),
    "whichever first": (_whichever_first(), (60, 0, 0, 0, 0, 21)),
    "tolerance": (_tolerance(), (40, 3, 0, 0, 0, 14)),
    "types and wear": (_types_and_wear(), (20, 0, 0, 10, 0, 35)),
}
