"""A few units have failed. What is the mean life, and how sure are we?"""

from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np

from fleetdash.analyses.early_failures.quantile_study import Study, accuracy_study
from fleetdash.analyses.early_failures.records import Records, life_table, records_of
from fleetdash.analyses.early_failures.scenario import EarlyFailuresScenario
from fleetdash.analyses.files import OpenFile, no_files
from fleetdash.analyses.json_values import strict_json
from fleetdash.analyses.scenario import refusal
from fleetdash.arrays import FloatArray
from fleetdash.caching import cached
from fleetdash.models.early_failures import quantile_method
from fleetdash.models.early_failures.life_fit import Bounded, LifeFit, fit_life, shape_doubt
from fleetdash.models.early_failures.lives import Lives, Tally, expected_failures
from fleetdash.models.early_failures.plausible_laws import Spread, spread_of
from fleetdash.models.reliability.life_laws import DN, FITTABLE, LifeLaw
from fleetdash.phrases import amount, listed, round_figure
from fleetdash.tables.kinds.lives import LifeTable

MOST_QUANTILE_FAILURES = 200
LAW_WORDS = {"dn": "DN", "weibull": "Weibull", "lognormal": "lognormal", "exponential": "exponential"}
SHAPE_KEYS = {"dn": "variation", "weibull": "weibull_shape", "lognormal": "lognormal_sigma"}
# The data cannot choose between laws whose AIC differ by less.
RIVAL_AIC = 2
# χ² with one degree of freedom, at 1 %.
CONTRADICTED = 6.63
# Survivors further past the last failure hold evidence that the quantile method ignores.
RAN_ON = 1.1
# A mean beyond the oldest unit is not fixed by the data if its bounds are further apart than this factor.
WIDEST_BOUNDS = 10
# Where the mean is not fixed, no life is vouched for beyond this many times the oldest unit's age: wear that has not
# begun leaves no trace in the data.
FURTHEST_REACH = 3
# A smaller share of failures, before any unit was in the record, changes no answer.
NOTABLE_SHARE = 0.02

Verdict = Literal["met", "not met", "too early to say"]


@dataclass(frozen=True)
class QuantileEstimate:
    fit: LifeFit  # its edge is the exact interval
    accuracy: quantile_method.Accuracy


@dataclass(frozen=True)
class EarlyFailures:
    scenario: EarlyFailuresScenario
    table: LifeTable
    records: Records
    fits: dict[str, LifeFit]
    quantile: QuantileEstimate | None
    quantile_obstacle: str
    chosen: LifeFit
    rivals: tuple[LifeFit, ...]  # other laws that the data cannot rule out
    is_fallback: bool  # the exponential law, only because no shape is known
    ahead: float
    study: Study | None
    notes: tuple[str, ...]

    @property
    def lives(self) -> Lives:
        return self.records.lives

    @property
    def plausible(self) -> tuple[LifeFit, ...]:
        return (self.chosen, *self.rivals)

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
        return expected_failures(self._running, law, further)

    @cached_property
    def _running(self) -> Tally:
        return self.records.running.condensed()

    def failures_ahead_of(self, fit: LifeFit) -> Bounded:
        found = fit.bounds(lambda law: self.failures_within(law, np.array([self.ahead]))[0])
        # A lower bound on life is an upper bound on failures.
        return Bounded(None, None, found.low) if fit.lower_only else found

    @cached_property
    def _means(self) -> Spread:
        return spread_of([fit.bounds(mean_life) for fit in self.plausible])

    @property
    def mean_is_past_oldest(self) -> bool:
        means = [fit.law.mean for fit in self.plausible if fit.law is not None]
        return bool(means) and max(means) > self.lives.span[1]

    @property
    def mean_is_in_doubt(self) -> bool:
        """The plausible laws disagree on it, or it is an extrapolation that a fitted shape leaves wide open."""
        means = self._means
        if self.is_fallback:
            return True
        if self.chosen.set_shape is not None:
            return means.estimate is not None and not means.laws_agree
        is_wide = means.low is None or means.high is None or means.high > WIDEST_BOUNDS * means.low
        return not means.laws_agree or (is_wide and (means.least or 0) > self.lives.span[1])

    @property
    def doubt(self) -> str:
        """The words for a mean that is in doubt."""
        if self.is_fallback:
            return "That cannot fix the mean life"
        return "The mean life lies beyond the data" if self.mean_is_past_oldest else "The data do not fix the mean life"

    @property
    def reach(self) -> float:
        return FURTHEST_REACH * self.lives.span[1]

    @property
    def mean_spread(self) -> Spread:
        return self._within_reach(self._means)

    @cached_property
    def gamma_spread(self) -> Spread:
        return self._within_reach(spread_of([self.gamma_life_of(fit) for fit in self.plausible]))

    @cached_property
    def failures_spread(self) -> Spread:
        return spread_of([self.failures_ahead_of(fit) for fit in self.plausible])

    @property
    def most_failed_by_oldest(self) -> float:
        return _most_failed_by(self.lives.span[1], self.plausible)

    @property
    def overlooked(self) -> tuple[LifeFit, ...]:
        """Where the law was asked for by name, the others that fit about as well, or better, and give another mean."""
        if self.scenario.law is None or self.chosen.aic is None or self.chosen.set_shape is not None:
            return ()
        return tuple(
            fit
            for fit in self.fits.values()
            if fit is not self.chosen
            and fit.aic is not None
            and fit.aic < self.chosen.aic + RIVAL_AIC
            and not spread_of([self.mttf, fit.bounds(mean_life)]).laws_agree
        )

    def _within_reach(self, life: Spread) -> Spread:
        if self.mean_is_in_doubt and not self.is_fallback and life.low is not None:
            return replace(life, low=min(life.low, self.reach))
        return life

    @property
    def verdict(self) -> Verdict | None:
        """It must hold for every law that the data leave open."""
        if (stated := self.scenario.stated_mttf) is None:
            return None
        mean = self.mean_spread
        if not self.is_fallback and mean.low is not None and mean.low >= stated:
            return "met"
        if not self.is_fallback and mean.high is not None and mean.high < stated:
            return "not met"
        return "too early to say"

    @property
    def warnings(self) -> tuple[str, ...]:
        return (self.doubt, *self.notes) if self.mean_is_in_doubt else self.notes

    def to_json(self) -> dict[str, Any]:
        means = {name: fit.law and fit.law.mean for name, fit in self.fits.items()}
        return strict_json(
            {
                "analysis": self.scenario.analysis,
                "units": self.lives.units,
                "failures": self.lives.failures,
                "found_at_inspection": self.lives.found.total,
                "entered_late": self.lives.entries.total,
                "failure_mode": self.records.mode,
                "failure_modes": self.records.modes,
                "time_unit": self.table.time_unit,
                "method": "quantile" if self.by_quantiles else "likelihood",
                "law": self.chosen.family.name,
                **_keys("mttf", self.mttf),
                **_keys("gamma_life", self.gamma_life),
                "ahead_hours": self.ahead,
                **_keys("expected_failures", self.failures_ahead_of(self.chosen)),
                "mttf_fixed": self.mttf.estimate is not None and not self.mean_is_in_doubt,
                "plausible_laws": [] if self.is_fallback else [fit.family.name for fit in self.plausible],
                "mttf_range": self._range_json(self.mean_spread),
                "gamma_life_range": self._range_json(self.gamma_spread),
                "expected_failures_range": self._range_json(self.failures_spread),
                "verdict": self.verdict,
                "quantile_mttf": self.quantile and self.quantile.fit.bounds(mean_life).estimate,
                "quantile_bias_percent": self.quantile and 100 * self.quantile.accuracy.bias,
                "quantile_scatter_percent": self.quantile and 100 * self.quantile.accuracy.scatter,
                "quantile_declined": self.quantile_obstacle or None,
                "likelihood_mttf": means.get("dn"),
                "exponential_mttf": means["exponential"],
                "fits": {name: self._fit_json(fit) for name, fit in self.fits.items()},
                "accuracy_study": self.study
                and {"by_failures": self.study.by_failures, "by_units": self.study.by_units},
                "synthetic": self.table.synthetic,
                "warnings": self.warnings,
            }
        )

    def _range_json(self, spread: Spread) -> dict[str, float | None]:
        return {key: None if self.is_fallback else value for key, value in asdict(spread).items() if key != "estimate"}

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
    table = life_table(scenario, open_file)
    records = records_of(table, scenario.failure_mode)
    lives = records.lives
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
    if not all(fit.edge for fit in (chosen, *rivals)):
        raise refusal("lives", "the units were watched too briefly to bound their life")

    warnings = []
    # Only someone who set the variation expects the quantile method.
    if obstacle and scenario.variation is not None:
        warnings.append(f"The quantile method does not apply: {obstacle}.")
    if quantile and lives.span[1] > RAN_ON * lives.exact.time[-1]:
        warnings.append("The survivors have run well past the last failure, which the quantile method ignores.")
    elif quantile and chosen is fits["dn"]:
        chosen = quantile.fit
    study = None
    if scenario.accuracy_study:
        if scenario.variation is None or lives.units < 2:
            raise refusal("accuracy_study", "it needs the variation, and two or more units")
        failures = min(max(lives.failures, 1), MOST_QUANTILE_FAILURES)
        study = accuracy_study(failures, lives.units, scenario.variation, scenario.confidence)
    ahead = scenario.ahead_hours or round_figure(lives.span[1] / 3)
    warnings += _contradicted_shapes(lives, shapes)
    if is_fallback:
        warnings.append(_loose_shapes([name for name in fits if name in SHAPE_KEYS]))
    elif not chosen.shape_is_known:
        warnings.append(_loose_shapes([chosen.family.name]))
    if _most_failed_by(lives.watched_from, (chosen, *rivals)) > NOTABLE_SHARE:
        warnings.append(
            f"No unit was in the record before an age of {amount(lives.watched_from, table.time_unit)}, "
            "so the share that fails sooner comes from the law alone."
        )
    notes = (*warnings, *records.notes, *table.notes)
    return EarlyFailures(
        scenario, table, records, fits, quantile, obstacle, chosen, rivals, is_fallback, ahead, study, notes
    )


def _most_failed_by(age: float, fits: tuple[LifeFit, ...]) -> float:
    """The upper bound on the share failed."""
    return max(float(np.exp(law.log_failed(np.array([age])))[0]) for fit in fits for law in fit.edge)


def _keys(name: str, bounded: Bounded) -> dict[str, float | None]:
    return {name: bounded.estimate, f"{name}_low": bounded.low, f"{name}_high": bounded.high}


_fit = cached(32)(fit_life)


def _quantile_obstacle(lives: Lives, variation: float | None) -> str:
    failures, survivors = lives.exact, lives.survivors
    if not lives.failures:
        return "nothing has failed yet"
    if lives.found.total:
        return "it needs the age at each failure, and some were only found at an inspection"
    if lives.entries.total:
        return "it needs every unit watched from new, and some came into the record already aged"
    if not survivors.total:
        return "every unit has failed, and it needs survivors"
    if survivors.time[0] < failures.time[-1]:
        return "some survivors have run less than the last failure, so the failures' order among all units is unknown"
    if failures.total > MOST_QUANTILE_FAILURES:
        return f"it is meant for a few failures, and there are more than {MOST_QUANTILE_FAILURES}"
    return "it needs the variation to be set" if variation is None else ""


def _quantile(lives: Lives, variation: float, confidence: float) -> QuantileEstimate:
    times = np.repeat(lives.exact.time, lives.exact.count.astype(np.intp))
    mttf = quantile_method.quantile_mttf(times, lives.units, variation)
    accuracy = quantile_method.accuracy(len(times), lives.units, variation, confidence)
    edge = (DN(mttf / accuracy.high, variation), DN(mttf / accuracy.low, variation))
    return QuantileEstimate(LifeFit(DN, DN(mttf, variation), edge, set_shape=variation), accuracy)


def _choose(
    scenario: EarlyFailuresScenario, fits: dict[str, LifeFit], with_set_shape: list[str]
) -> tuple[LifeFit, tuple[LifeFit, ...], bool]:
    """The law asked for, or else one whose shape was set, or else the best fit."""
    if scenario.law is not None:
        if fits[scenario.law].set_shape is None and not fits[scenario.law].edge:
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


def _contradicted_shapes(lives: Lives, shapes: dict[str, float]) -> list[str]:
    return [
        f"The data speak against the {LAW_WORDS[name]} law with a shape of {shape:g}. Check it, or let it be fitted."
        for name, shape in shapes.items()
        if shape_doubt(lives, FITTABLE[name], shape) > CONTRADICTED
    ]


def _loose_shapes(names: list[str]) -> str:
    laws = listed([LAW_WORDS[name] for name in names])
    keys = listed([SHAPE_KEYS[name].replace("_", " ") for name in names])
    return f"These data cannot fix the shape ({laws}). Set it from like parts: {keys}."
