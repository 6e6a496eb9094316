"""The paper's study of the quantile method's accuracy, with the scatter that it leaves out."""

from dataclasses import dataclass

from fleetdash.arrays import FloatArray
from fleetdash.models.early_failures.quantile_method import accuracy, generator_errors

FAILURES = (1, 2, 3, 4, 5, 6, 8, 10)
UNITS = (5, 11, 20, 30, 50, 100, 200, 500)
RUNS = 20_000


@dataclass(frozen=True)
class StudyPoint:
    """Errors in per cent of the true mean. Like the paper's δ, they are positive where the estimate is too low."""

    failures: int
    units: int
    bias: float
    scatter: float
    error_low: float
    error_high: float


@dataclass(frozen=True)
class Study:
    variation: float
    confidence: float
    by_failures: list[StudyPoint]
    by_units: list[StudyPoint]
    mean_errors: FloatArray  # of the generator, in each trial
    variation_errors: FloatArray


def accuracy_study(failures: int, units: int, variation: float, confidence: float) -> Study:
    def point(failed: int, fleet: int) -> StudyPoint:
        found = accuracy(failed, fleet, variation, confidence, RUNS)
        return StudyPoint(failed, fleet, *(100 * x for x in (found.bias, found.scatter, 1 - found.high, 1 - found.low)))

    by_failures = [point(each, units) for each in sorted({*FAILURES, failures}) if each < units]
    by_units = [point(failures, each) for each in sorted({*UNITS, units}) if each > failures]
    return Study(variation, confidence, by_failures, by_units, *generator_errors(variation))
