"""A few units have failed. What is the mean life, and how sure are we?"""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from fleetdash.analyses.early_failures.quantile_study import Study, accuracy_study
from fleetdash.analyses.early_failures.scenario import MOST_UNITS, EarlyFailuresScenario
from fleetdash.analyses.files import OpenFile, blaming, no_files
from fleetdash.analyses.json_values import strict_json
from fleetdash.analyses.scenario import refusal
from fleetdash.arrays import FloatArray
from fleetdash.caching import cached
from fleetdash.models.early_failures import quantile_method
from fleetdash.models.early_failures.life_fit import Bounded, LifeFit, fit_life, shape_doubt
from fleetdash.models.early_failures.lives import Lives, expected_failures
from fleetdash.models.reliability.life_laws import DN, FITTABLE, LifeLaw
from fleetdash.phrases import listed, round_figure
from fleetdash.tables.kinds.lives import LifeTable, read_lives

MOST_QUANTILE_FAILURES = 200
LAW_WORDS = {"dn": "DN", "weibull": "Weibull", "lognormal": "lognormal", "exponential": "exponential"}
SHAPE_KEYS = {"dn": "variation", "weibull": "weibull_shape", "lognormal": "lognormal_sigma"}
# The data cannot choose between laws whose AIC differ by less.
RIVAL_AIC = 2
# χ² with one degree of freedom, at 1 %.
CONTRADICTED = 6.63
# Survivors further past the last failure hold evidence that the quantile method ignores.
RAN_ON = 1.1

Verdict = Literal["met", "not met", "too early to say"]


@dataclass(frozen=True)
class QuantileEstimate:
    fit: LifeFit  # its edge is the exact interval
    accuracy: quantile_method.Accuracy


@dataclass(frozen=True)
class EarlyFailures:
    scenario: EarlyFailuresScenario
    table: LifeTable
    lives: Lives
    fits: dict[str, LifeFit]
    quantile: QuantileEstimate | None
    chosen: LifeFit
    rivals: tuple[LifeFit, ...]  # other laws that the data cannot rule out
    is_fallback: bool  # the exponential law, only because no shape is known
    ahead: float
    study: Study | None
    warnings: tuple[str, ...]

    @property
    def by_quantiles(self) -> bool:
        return self.quantile is not None and self.chosen is self.quantile.fit

    @property
    def mttf(self) -> Bounded:
        return self.chosen.bounds(mean_life)

    @property
    def gamma_life(self) -> Bounded:
        return self.gamma_life_of(self.chosen)

    def gamma_life_of(self, fit: LifeFit) -> Bounded:
        return fit.bounds(lambda law: float(law.quantile(1 - self.scenario.gamma)))

    def failures_within(self, law: LifeLaw, further: FloatArray) -> FloatArray:
        return expected_failures(self.lives.survivors.condensed(), law, further)

    @property
    def failures_ahead(self) -> Bounded:
        found = self.chosen.bounds(lambda law: self.failures_within(law, np.array([self.ahead]))[0])
        # A lower bound on life is an upper bound on failures.
        return Bounded(None, None, found.low) if self.chosen.lower_only else found

    @property
    def verdict(self) -> Verdict | None:
        """It must hold for every law that the data leave open."""
        if (stated := self.scenario.stated_mttf) is None:
            return None
        bounds = [fit.bounds(mean_life) for fit in (self.chosen, *self.rivals)]
        if not self.is_fallback and all(each.low is not None and each.low >= stated for each in bounds):
            return "met"
        if not self.is_fallback and all(each.high is not None and each.high < stated for each in bounds):
            return "not met"
        return "too early to say"

    def to_json(self) -> dict[str, Any]:
        means = {name: fit.law and fit.law.mean for name, fit in self.fits.items()}
        return strict_json(
            {
                "analysis": self.scenario.analysis,
                "units": self.lives.units,
                "failures": self.lives.failures.total,
                "time_unit": self.table.time_unit,
                "method": "quantile" if self.by_quantiles else "likelihood",
                "law": self.chosen.family.name,
                **_keys("mttf", self.mttf),
                **_keys("gamma_life", self.gamma_life),
                "ahead_hours": self.ahead,
                **_keys("expected_failures", self.failures_ahead),
                "verdict": self.verdict,
                "quantile_mttf": self.quantile and self.quantile.fit.bounds(mean_life).estimate,
                "quantile_bias_percent": self.quantile and 100 * self.quantile.accuracy.bias,
                "quantile_scatter_percent": self.quantile and 100 * self.quantile.accuracy.scatter,
                "likelihood_mttf": means.get("dn"),
                "exponential_mttf": means["exponential"],
                "fits": {name: self._fit_json(fit) for name, fit in self.fits.items()},
                "accuracy_study": self.study
                and {"by_failures": self.study.by_failures, "by_units": self.study.by_units},
                "synthetic": self.table.synthetic,
                "warnings": self.warnings,
            }
        )

    def _fit_json(self, fit: LifeFit) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for name, bounded in parameters(fit).items():
            found |= _keys(name, bounded)
        found |= _keys("mttf", fit.bounds(mean_life)) | _keys("gamma_life", self.gamma_life_of(fit))
        return found | {"shape_known": fit.shape_is_known, "log_likelihood": fit.log_likelihood, "aic": fit.aic}


def mean_life(law: LifeLaw) -> float:
    return law.mean


def parameters(fit: LifeFit) -> dict[str, Bounded]:
    shape = fit.bounds(lambda law: law.shape) if fit.set_shape is None else Bounded(fit.set_shape, None, None)
    return dict(zip(fit.family.parameter_names, (fit.bounds(lambda law: law.scale), shape), strict=False))


def run(scenario: EarlyFailuresScenario, open_file: OpenFile = no_files) -> EarlyFailures:
    table = _table(scenario, open_file)
    lives = _lives(table)
    shapes = {name: getattr(scenario, key) for name, key in SHAPE_KEYS.items() if getattr(scenario, key) is not None}
    # Typed failures with a known shape are too few to be worth fitting other shapes to.
    names = (
        [*FITTABLE]
        if scenario.lives or not shapes
        else [n for n in FITTABLE if n in (*shapes, scenario.law, "exponential")]
    )
    fits = {name: _fit(lives, FITTABLE[name], scenario.confidence, shapes.get(name)) for name in names}
    obstacle = _quantile_obstacle(lives, scenario.variation)
    quantile = (
        None if obstacle or scenario.variation is None else _quantile(lives, scenario.variation, scenario.confidence)
    )
    chosen, rivals, is_fallback = _choose(scenario, fits, list(shapes))

    warnings = [f"The quantile method does not apply: {obstacle}."] if obstacle else []
    if quantile and lives.span[1] > RAN_ON * lives.failures.time[-1]:
        warnings.append("The survivors have run well past the last failure, which the quantile method ignores.")
    elif quantile and chosen is fits["dn"]:
        chosen = quantile.fit
    study = None
    if scenario.accuracy_study:
        if scenario.variation is None or lives.units < 2:
            raise refusal("accuracy_study", "it needs the variation, and two or more units")
        failures = min(max(lives.failures.total, 1), MOST_QUANTILE_FAILURES)
        study = accuracy_study(failures, lives.units, scenario.variation, scenario.confidence)
    ahead = scenario.ahead_hours or round_figure(lives.span[1] / 3)
    notes = (*warnings, *_shape_warnings(lives, fits, shapes), *table.notes)
    return EarlyFailures(scenario, table, lives, fits, quantile, chosen, rivals, is_fallback, ahead, study, notes)


def _keys(name: str, bounded: Bounded) -> dict[str, float | None]:
    return {name: bounded.estimate, f"{name}_low": bounded.low, f"{name}_high": bounded.high}


def _table(scenario: EarlyFailuresScenario, open_file: OpenFile) -> LifeTable:
    if scenario.lives is not None:
        with blaming("lives"):
            return read_lives(open_file(scenario.lives), scenario.read_options)
    failures = scenario.failure_hours
    time = np.array([*failures, scenario.survivor_hours or max(failures)])
    count = np.append(np.ones(len(failures)), (scenario.units or 0) - len(failures))
    return LifeTable(time, np.arange(len(time)) < len(failures), count, "h", (), synthetic=False)


@cached(4)
def _lives(table: LifeTable) -> Lives:
    if not 0 < table.count.sum() <= MOST_UNITS or not (table.time * table.count).any():
        raise refusal("lives", f"it must hold 1 to {MOST_UNITS:,} units, and some must have run")
    return Lives.of(table.time, table.failed, table.count)


_fit = cached(32)(fit_life)


def _quantile_obstacle(lives: Lives, variation: float | None) -> str:
    failures, survivors = lives.failures, lives.survivors
    if not failures.total:
        return "nothing has failed yet"
    if not survivors.total:
        return "every unit has failed, and it needs survivors"
    if survivors.time[0] < failures.time[-1]:
        return "some survivors have run less than the last failure, so the failures' order among all units is unknown"
    if failures.total > MOST_QUANTILE_FAILURES:
        return f"it is meant for a few failures, and there are more than {MOST_QUANTILE_FAILURES}"
    return "it needs the variation to be set" if variation is None else ""


def _quantile(lives: Lives, variation: float, confidence: float) -> QuantileEstimate:
    times = np.repeat(lives.failures.time, lives.failures.count.astype(np.intp))
    mttf = quantile_method.quantile_mttf(times, lives.units, variation)
    accuracy = quantile_method.accuracy(len(times), lives.units, variation, confidence)
    edge = (DN(mttf / accuracy.high, variation), DN(mttf / accuracy.low, variation))
    return QuantileEstimate(LifeFit(DN, DN(mttf, variation), edge, set_shape=variation), accuracy)


def _choose(
    scenario: EarlyFailuresScenario, fits: dict[str, LifeFit], with_set_shape: list[str]
) -> tuple[LifeFit, tuple[LifeFit, ...], bool]:
    """The law asked for, or else one whose shape was set, or else the best fit."""
    if scenario.law is not None:
        if not fits[scenario.law].edge:
            raise refusal("law", f"these data cannot fix the {LAW_WORDS[scenario.law]} law's shape. Set the shape")
        return fits[scenario.law], (), False
    if with_set_shape:
        return fits[with_set_shape[0]], tuple(fits[name] for name in with_set_shape[1:]), False
    scores = {name: fit.aic for name, fit in fits.items() if fit.aic is not None}
    shaped = [name for name in scores if name != "exponential" and fits[name].law is not None]
    if not shaped:
        return fits["exponential"], (), True
    # The exponential law leads only when asked for: its narrow bounds come from assuming away wear.
    best = min(shaped, key=scores.__getitem__)
    rivals = tuple(fits[name] for name, score in scores.items() if name != best and score < scores[best] + RIVAL_AIC)
    return fits[best], rivals, False


def _shape_warnings(lives: Lives, fits: dict[str, LifeFit], shapes: dict[str, float]) -> list[str]:
    warnings = [
        f"The data speak against the {LAW_WORDS[name]} law with a shape of {shape:g}. Check it, or let it be fitted."
        for name, shape in shapes.items()
        if shape_doubt(lives, FITTABLE[name], shape) > CONTRADICTED
    ]
    if loose := [name for name, fit in fits.items() if not fit.shape_is_known]:
        laws, keys = (
            listed([LAW_WORDS[name] for name in loose]),
            listed([SHAPE_KEYS[n].replace("_", " ") for n in loose]),
        )
        warnings.append(f"These data cannot fix the shape of the {laws} law. Set it from like parts: {keys}.")
    return warnings
