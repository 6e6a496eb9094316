"""The part's life: given outright, or fitted to a record with the doubt that this leaves."""

from dataclasses import dataclass

import numpy as np

from fleetdash.analyses.early_failures.analysis import CONTRADICTED, LAW_WORDS
from fleetdash.analyses.early_failures.records import life_table, records_of
from fleetdash.analyses.early_failures.scenario import EarlyFailuresScenario
from fleetdash.analyses.files import OpenFile
from fleetdash.analyses.scenario import refusal, validated
from fleetdash.analyses.spares.installed import Installed, columns_of
from fleetdash.analyses.spares.scenario import SparesScenario
from fleetdash.caching import cached
from fleetdash.models.early_failures.life_fit import LifeFit, fit_life, shape_doubt
from fleetdash.models.early_failures.lives import Lives, Tally
from fleetdash.models.reliability.life_laws import FITTABLE, Exponential, FittableLaw, LifeLaw, Lognormal, Weibull
from fleetdash.models.spares.doubt import Belief, belief_from
from fleetdash.phrases import as_given, counted, figure, listed, quoted
from fleetdash.tables.kinds.lives import LifeTable

# The Weibull law foresees more failures beyond the record than the lognormal, so it gives way only to a
# log-likelihood that is higher by this much: odds of about 7 to 1.
CLEARLY_BETTER = 2.0
_RECORD_KEYS = {"lives", "units", "failure_hours", "survivor_hours", "decimal", "encoding", "sheet", "failed_values"}


@dataclass(frozen=True, eq=False)
class Life:
    belief: Belief
    law: LifeLaw  # the given or the likeliest
    words: str
    lives: Lives | None = None  # those that were fitted
    assumed: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    synthetic: bool = False
    cautions: tuple[str, ...] = ()


def record_of(scenario: SparesScenario, open_file: OpenFile) -> LifeTable | None:
    """Read just as Early failures reads it."""
    if scenario.lives is None and not scenario.has_typed_failures:
        return None
    values = scenario.model_dump(include=_RECORD_KEYS) | {"columns": columns_of(scenario, "lives") or None}
    if scenario.lives is None and scenario.survivor_hours is None:
        values["units"] = scenario.units or len(scenario.failure_hours)
    table = life_table(validated(EarlyFailuresScenario, values), open_file)
    if table.time_unit != "h":
        raise refusal("lives", f"its lives are in {table.time_unit}, and the flying is in hours. Give lives in hours")
    return table


def life_of(scenario: SparesScenario, record: LifeTable | None, installed: Installed) -> Life:
    if scenario.law:
        law = scenario.law.law
        return Life(Belief.known(law), law, scenario.law.words, notes=tuple(scenario.law.warnings("the part")))
    if record is None:
        assert scenario.mtbr_hours
        law = Exponential(scenario.mtbr_hours)
        at_random = "Removals are taken to come at random, whatever a part's age, and their mean time as exact."
        words = f"a mean time between removals of {as_given(law.mean)} h"
        return Life(Belief.known(law), law, words, assumed=(at_random,))
    lives, about_survivors = _with_survivors(scenario, record, installed)
    family, shape, about_law = _family(scenario, lives)
    belief = _belief(lives, family, shape)
    if not belief.laws:
        raise refusal("lives", "the units were watched too briefly to bound their life")
    law = _fit(lives, family, shape).law or belief.laws[int(belief.weights.argmax())]
    parameters = zip(family.parameter_names, (law.scale, law.shape), strict=False)
    words = (
        f"the {LAW_WORDS[family.name]} law ({', '.join(f'{name} {figure(value, 3)}' for name, value in parameters)}), "
        f"fitted to {counted(lives.failures, 'failure')} and {counted(lives.survivors.total, 'survivor')}"
    )
    assumed = list(about_survivors)
    if scenario.fit_shape:
        assumed.append(
            f"The {LAW_WORDS[family.name]} law's {family.parameter_names[1]} of {as_given(scenario.fit_shape)} was "
            "given, and is taken as exact."
        )
    notes = list(record.notes)
    if scenario.fit_shape and shape_doubt(lives, family, scenario.fit_shape) > CONTRADICTED:
        notes.append(f"The record speaks against a shape of {scenario.fit_shape:g}. Check it, or let it be fitted.")
    cautions = (*_other_removals(scenario, record), *about_law)
    return Life(belief, law, words, lives, tuple(assumed), tuple(notes), record.synthetic, cautions)


_belief = cached(8)(belief_from)


@cached(16)
def _fit(lives: Lives, family: type[FittableLaw], shape: float | None) -> LifeFit:
    return fit_life(lives, family, 0.9, shape)


def _other_removals(scenario: SparesScenario, record: LifeTable) -> list[str]:
    """The fit takes them as survivors, though each drew a spare."""
    entries = [each for each in record.status_entries if each.is_taken_off and each.count]
    if not entries:
        return []
    removals = counted(sum(each.count for each in entries), "removal")
    found = f"The record has {removals} with no failure, marked {listed([quoted(each.text) for each in entries], 3)}."
    if scenario.overhaul_hours:
        return [f"{found} The stock covers only failures and the overhaul life."]
    return [
        f"{found} The stock covers only failures, and is too low if such removals go on. Give the overhaul life, or "
        "have them read as failures."
    ]


def _with_survivors(scenario: SparesScenario, record: LifeTable, installed: Installed) -> tuple[Lives, list[str]]:
    """Only the planner knows whether the installed parts are the record's survivors. Leaving them out errs safely."""
    lives, has_run = records_of(record, None).lives, installed.age > 0
    if running := round(record.count[record.is_running].sum()):
        if scenario.installed_in_fit:
            raise refusal("installed_in_fit", "the record has survivors of its own, and they would count twice")
        if installed.are_survivors or installed.total == running:
            return lives, []
        return lives, [
            f"The life is fitted to the record alone, where {counted(running, 'part is', 'parts are')} still running. "
            f"The stock is for your {counted(installed.total, 'installed part')}, taken to be of the same kind."
        ]
    if not scenario.installed_in_fit:
        held = "removals" if lives.survivors.total else "failures"
        short = f"The record holds {held} only, which makes the life look short and the stock high."
        if has_run.any():
            remedy = "If it holds every failure since the installed parts were fitted, count those parts in the fit."
            return lives, [f"{short} {remedy}"]
        # Typed failures may well be a test that ran every unit to its end.
        return lives, [f"{short} Add the parts that are still running, with their hours."] if scenario.lives else []
    if not has_run.any():
        raise refusal("installed_in_fit", "it needs the installed parts' ages")
    survivors = Tally.of(
        np.append(lives.survivors.time, installed.age[has_run]),
        np.append(lives.survivors.count, installed.count[has_run]),
    )
    return Lives(lives.exact, lives.found, survivors, lives.entries), []


def _family(scenario: SparesScenario, lives: Lives) -> tuple[type[FittableLaw], float | None, list[str]]:
    family = FITTABLE[scenario.fit_law or "weibull"]
    shape = 1.0 if family is Exponential else scenario.fit_shape
    remarks = []
    if not lives.failures:
        remarks.append("Nothing has failed yet, so the life is taken as if one failure were about to come.")
    if shape is not None:
        return family, shape, remarks
    fit = _fit(lives, family, None)
    if fit.law is None or fit.log_likelihood is None:
        if scenario.fit_law:
            raise refusal("fit_shape", f"the record cannot fix the {LAW_WORDS[family.name]} law's shape. Give it")
        remarks.append(
            "The record cannot show whether the part wears out, so failures are taken to come at random. If it does "
            "wear out, the stock may be far too low: give the shape of like parts."
        )
        return Exponential, 1.0, remarks
    if scenario.fit_law:
        return family, None, remarks
    rival = _fit(lives, Lognormal, None)
    is_better = rival.law and rival.log_likelihood and rival.log_likelihood > fit.log_likelihood + CLEARLY_BETTER
    return Lognormal if is_better else Weibull, None, remarks
