"""The redundancy paper's two systems, and its formulas written out apart from the solver."""

from dataclasses import replace

from fleetdash.analyses.redundancy import analysis as redundancy
from fleetdash.analyses.redundancy.scenario import RedundancyScenario
from fleetdash.models.redundancy.system_life import Simulated, system_life

ELEMENTS, DENSITY = 5, 0.001  # per hour
CLAIMED_FIRST_FAILURE = 40  # hours
LAMP_DENSITY, LAMP_DELAY = 0.0159, 4  # per minute; minutes

# Ours: the bench's layout stood in a figure that our copy lacks.
LAMPS = 2


def five_elements() -> redundancy.Redundancy:
    return _in_parallel("element", ELEMENTS, DENSITY, {"rule": "none"})


def lamps() -> redundancy.Redundancy:
    """Read minutes for hours."""
    return _in_parallel("lamp", LAMPS, LAMP_DENSITY, {"rule": "delay", "time": LAMP_DELAY})


def chance_of_loss(hours: float) -> float:
    """Eq. 1 and 2."""
    return min(DENSITY * hours, 1) ** ELEMENTS


def stepwise_bounds() -> list[float]:
    """Eq. 4–7, step by step, with f_Σ − f where the paper prints f_Σ − 1."""
    flow = ELEMENTS * DENSITY
    times = [1 / flow]
    for _ in range(ELEMENTS - 1):
        flow -= DENSITY
        times.append(times[-1] + (1 - times[-1] * flow) / flow)
    return times


def simulated_failures(five: redundancy.Redundancy) -> list[Simulated]:
    """The first to the last. Failure k is the loss of the system that needs n − k + 1 of its elements."""
    found = []
    for need in range(ELEMENTS, 0, -1):
        system = replace(five.system, diagram=replace(five.system.diagram, need=need))
        simulated = system_life(system, five.scenario.runs, five.scenario.seed).simulated
        assert simulated is not None
        found.append(simulated)
    return found


def _in_parallel(name: str, count: int, density: float, repair: dict[str, object]) -> redundancy.Redundancy:
    scenario = {
        "elements": {name: {"name": "uniform", "max": 1 / density}},
        "structure": {"need": 1, "of": [name] * count},
        "repair": repair,
    }
    return redundancy.run(RedundancyScenario.model_validate(scenario))
