"""The inputs to the wear-and-spares question, and their translation into the model's terms."""

from dataclasses import dataclass
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Discriminator, Field, Tag, model_validator

from fleetdash.analyses.files import OpenFile, ScenarioWithFiles, blaming
from fleetdash.analyses.maintenance.part_files import read_part_files
from fleetdash.analyses.scenario import (
    Amount,
    Name,
    Positive,
    Probability,
    Scenario,
    Seed,
    Share,
    Whole,
    refusal,
    summing_to_one,
    whole_steps,
)
from fleetdash.arrays import FloatArray, IntArray, run_ends, run_starts
from fleetdash.caching import cached
from fleetdash.errors import InputError
from fleetdash.models.maintenance.damage import DamageChain, Installed, compounded_gains, papers_gains
from fleetdash.models.maintenance.damage_estimate import Intervals, WearEstimate, estimate_wear
from fleetdash.phrases import as_given, counted, listed
from fleetdash.tables.kinds.importing import naming
from fleetdash.tables.kinds.parts import PartTable

MOST_STEPS, MOST_BANDS, MOST_LEVELS, MOST_PARTS, MOST_PERIODS = 5000, 200, 20, 1_000_000, 60
MOST_STATE_STEPS = 30_000_000
MOST_INTERVAL_WORK = 2_000_000
FEW_CASES = 10


class Part(Scenario):
    damage: Whole = Field(0, ge=0, le=MOST_LEVELS, title="Damage")
    age_hours: Amount = Field(0, title="Age (h)")
    count: Whole = Field(1, ge=0, le=MOST_PARTS, title="Count")


Parts = Annotated[
    Annotated[list[Part], Field(min_length=1, max_length=100_000), Tag("<rows>")] | Annotated[str, Tag("<file>")],
    Discriminator(lambda value: "<file>" if isinstance(value, str) else "<rows>"),
]
_Bands = Field(min_length=1, max_length=MOST_BANDS)


class WearCostScenario(ScenarioWithFiles):
    analysis: Literal["wear-cost"] = "wear-cost"
    step_hours: Positive = Field(title="Inspected every (h)")
    horizon_hours: Positive = Field(title="Plan for (h)", description="The horizon")
    band_hours: Positive = Field(title="Age band (h)", description="The ages in each row below")
    replacement_cost: Positive = Field(title="Cost of replacing", description="Once a part has failed")
    parts: Parts = Field(title="Installed parts")
    # For each band, the chances in one step of 0, 1, … new damage.
    damage_probabilities: Annotated[list[list[Probability]], _Bands] | None = Field(
        None,
        title="Chances of new damage, by age",
        description="From one inspection to the next. Damage adds up, and the last level means replacement",
    )
    # In their place: for each band, the rates per hour of 1, 2, … new damage.
    damage_rates: Annotated[list[list[Amount]], _Bands] | None = Field(None, title="Damage as rates")
    records: str | None = Field(None, title="Or estimate it from inspections")
    replace_at_damage: Whole | None = Field(None, ge=1, le=MOST_LEVELS, title="Replace at damage")
    planned_replacement_cost: Amount | None = Field(
        None, title="Cost if planned", description="Of replacing it before it fails"
    )
    service_level: Share = Field(
        0.95, title="How sure to be", description="That the stock is enough: the service level"
    )
    stock: Whole | None = Field(None, ge=0, le=10**12, title="Spares you hold")
    period_hours: Positive | None = Field(None, title="Period (h)", description="Of each row in the table of spares")
    method: Literal["exact", "paper"] = Field("exact", title="The paper's method")
    simulate: bool = Field(False, title="Check by simulation")
    seed: Seed = Field(1, title="Random seed", description="Another gives another simulation")
    cost_unit: Name = Field("man-hours", title="Unit of cost")

    @property
    def steps(self) -> int:
        return whole_steps("horizon_hours", self.horizon_hours, self.step_hours, MOST_STEPS)

    @property
    def band_steps(self) -> int:
        return whole_steps("band_hours", self.band_hours, self.step_hours, 100 * MOST_STEPS)

    @property
    def period_ends(self) -> IntArray:
        """In steps. By default the horizon falls into at most 12 periods, equal ones if it divides well."""
        shortest = -(-self.steps // 12)
        length = next((n for n in range(shortest, 2 * shortest + 1) if self.steps % n == 0), shortest)
        if self.period_hours is not None:
            length = whole_steps("period_hours", self.period_hours, self.step_hours, MOST_STEPS)
        if self.steps > MOST_PERIODS * length:
            raise refusal("period_hours", f"that makes more than {MOST_PERIODS} periods. Lengthen it")
        return np.append(np.arange(length, self.steps, length), self.steps)

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if sum(each is not None for each in (self.damage_probabilities, self.damage_rates, self.records)) != 1:
            raise refusal("damage_probabilities", "give just one of this, damage_rates and records")
        if (self.records is None) != (self.replace_at_damage is None):
            raise refusal("replace_at_damage", "give it with records, and only then")
        return self


@dataclass(frozen=True)
class WearInputs:
    wear: DamageChain
    papers_wear: DamageChain | None  # where the paper's method is asked for
    estimate: WearEstimate | None
    installed: Installed
    oldest_hours: float
    notes: tuple[str, ...]
    synthetic: bool


def wear_inputs(scenario: WearCostScenario, open_file: OpenFile) -> WearInputs:
    notes: list[str] = []
    estimate, files = None, {}
    for key, name in (("records", scenario.records), ("parts", scenario.parts)):
        if isinstance(name, str):
            with blaming(key):
                files[key] = open_file(name)
    tables = read_part_files(scenario, files)
    if scenario.records is not None and scenario.replace_at_damage is not None:
        band_steps = scenario.band_steps
        with blaming("records"):
            estimate, notes = _estimate(tables["records"], scenario.step_hours, band_steps, scenario.replace_at_damage)
    wear = DamageChain(_typed_gains(scenario) if estimate is None else estimate.gains, scenario.band_steps)
    states = (wear.oldest + 1) * wear.levels
    if states * scenario.steps > MOST_STATE_STEPS:
        raise refusal(
            "step_hours",
            f"{states:,} states of damage and age over {scenario.steps:,} steps pass the limit of "
            f"{MOST_STATE_STEPS:,} for their product. Lengthen the step",
        )
    too_damaged = f"is at or past the damage of {wear.levels} that means replacement. Enter the new part instead"
    if isinstance(scenario.parts, str):
        table = tables["parts"]
        with blaming("parts"), naming(files["parts"].name):
            table.refuse_damage(table.damage >= wear.levels, too_damaged)
        age, damage, count = table.age, table.damage, table.count
    else:
        age, damage, count = np.array([(part.age_hours, part.damage, part.count) for part in scenario.parts]).T
        if damage.max() >= wear.levels:
            raise refusal("parts", f"row {np.argmax(damage >= wear.levels) + 1} {too_damaged}")
    if not 0 < count.sum() <= MOST_PARTS:
        raise refusal("parts", f"there are {count.sum():,.0f} parts, and there must be 1 to {MOST_PARTS:,}")
    return WearInputs(
        wear=wear,
        papers_wear=_papers_wear(scenario, wear) if scenario.method == "paper" else None,
        estimate=estimate,
        installed=_installed(wear, age / scenario.step_hours, damage, count),
        oldest_hours=float(age[count > 0].max()),
        notes=(*notes, *(note for table in tables.values() for note in table.notes)),
        synthetic=any(table.source.table.is_synthetic for table in tables.values()),
    )


def _typed_gains(scenario: WearCostScenario) -> FloatArray:
    if scenario.damage_rates is not None:
        _check_rows("damage_rates", scenario.damage_rates, 0)
        return compounded_gains(scenario.step_hours * np.array(scenario.damage_rates))
    field, rows = "damage_probabilities", scenario.damage_probabilities or []
    _check_rows(field, rows, 1)
    return np.array([summing_to_one(field, f"row {number}", row) for number, row in enumerate(rows, 1)])


def _check_rows(field: str, rows: list[list[float]], first_level_at: int) -> None:
    if not 1 <= len(rows[0]) - first_level_at <= MOST_LEVELS:
        raise refusal(field, f"a row must cover 1 to {MOST_LEVELS} levels of damage")
    if uneven := [number for number, row in enumerate(rows, 1) if len(row) != len(rows[0])]:
        raise refusal(field, f"row {uneven[0]} is not as long as row 1")


def _papers_wear(scenario: WearCostScenario, wear: DamageChain) -> DamageChain:
    if scenario.damage_rates is None:
        return wear
    gains = papers_gains(scenario.step_hours * np.array(scenario.damage_rates))
    if len(excess := np.flatnonzero(gains[:, 0] < 0)):
        raise refusal(
            "damage_rates",
            f"in row {excess[0] + 1} the paper's chances in one step add up to more than 1. "
            "Shorten the step, or leave out the paper's method",
        )
    return DamageChain(gains, wear.band_steps)


def _installed(wear: DamageChain, age_in_steps: FloatArray, damage: FloatArray, count: FloatArray) -> Installed:
    """A step takes its band from the age at which it begins, so rounding down loses nothing."""
    age = np.minimum(np.floor(age_in_steps + 1e-9), wear.oldest)
    by_state = np.bincount((age * wear.levels + damage).astype(np.intp), count)
    states = np.flatnonzero(by_state)
    return Installed(states // wear.levels, states % wear.levels, by_state[states].astype(np.intp))


@cached(8)
def _estimate(records: PartTable, step_hours: float, band_steps: int, levels: int) -> tuple[WearEstimate, list[str]]:
    intervals, notes = _intervals(records, step_hours, levels)
    if (intervals.age + intervals.steps).max() > MOST_BANDS * band_steps:
        raise InputError(f"The records span more than {MOST_BANDS} bands of age. Widen the bands.")
    if intervals.steps.sum() * (levels + 1) ** 2 > MOST_INTERVAL_WORK or intervals.steps.max() > 500:
        raise InputError("The inspections are too many steps apart. Lengthen the step to about their usual interval.")
    estimate = estimate_wear(intervals, levels, band_steps)
    width = band_steps * step_hours
    bands = np.array(
        [f"{as_given(band * width)}–{as_given((band + 1) * width)} h" for band in range(len(estimate.gains))]
    )
    if len(unseen := bands[np.isnan(estimate.gains[:, 0])]):
        raise InputError(
            f"No part was followed through the ages {listed(list(unseen))}. Widen the bands, or add records."
        )
    if len(thin := bands[estimate.cases[:, 1:].sum(axis=1) < FEW_CASES]):
        notes.append(
            f"Fewer than {FEW_CASES} cases of damage stand behind {listed(list(thin))}: those chances are rough."
        )
    if not estimate.settled:
        notes.append("The records hardly tell small damage from large, so the split between them is rough.")
    return estimate, notes


def _intervals(records: PartTable, step_hours: float, levels: int) -> tuple[Intervals, list[str]]:
    exact = records.age / step_hours
    age, damage = np.round(exact).astype(np.intp), np.minimum(records.damage, levels).astype(np.intp)
    moved = int((np.abs(exact - age) > 1e-6).sum())
    notes = [f"The hours of {counted(moved, 'record')} were rounded to a whole step."] * bool(moved)
    last_in_step = run_ends(records.part, age)
    age, damage, first = age[last_in_step], damage[last_in_step], run_starts(records.part[last_in_step])
    age_before, damage_before = (np.where(first, 0, np.roll(each, 1)) for each in (age, damage))

    # A part first seen late is known only because it lasted, so counting its early life would flatter the rest.
    gaps = (age - age_before)[~first]
    late = first & (age > (np.quantile(gaps, 0.95) if len(gaps) else 1))
    if late.any():
        notes.append(f"{counted(int(late.sum()), 'part')} entered the records late; only what followed is counted.")
    if spent := int((damage_before == levels).sum()):
        notes.append(f"Left out {counted(spent, 'record')} of parts that were already due for replacement.")
    if early := int(((age == 0) & (damage > 0)).sum()):
        notes.append(f"Damage on {counted(early, 'part')} at age zero is not counted as wear.")
    used = ~late & (damage_before < levels) & (age > age_before)
    if not used.any():
        raise InputError("No part has two inspections a step or more apart. List every inspection, not only findings.")
    rows = np.column_stack([age_before, age - age_before, damage_before, damage])[used]
    distinct, counts = np.unique(rows, axis=0, return_counts=True)
    return Intervals(distinct[:, 0], distinct[:, 1], distinct[:, 2], distinct[:, 3], counts), notes
