"""Mean life from a few failures, as a Report."""

from typing import Any

from fleetdash.analyses.early_failures.analysis import LAW_WORDS, EarlyFailures, mean_life, parameters
from fleetdash.analyses.json_values import strict_json
from fleetdash.analyses.reliability.laws import law_keys
from fleetdash.models.early_failures.life_fit import Bounded, LifeFit
from fleetdash.phrases import NO_VALUE, amount, figure, listed, percent
from fleetdash.reports.early_failures.charts import life_charts
from fleetdash.reports.early_failures.quantile_study import study_charts
from fleetdash.reports.report import Column, KeyFigure, Report, ReportTable, Risk

_RISKS: dict[str, Risk] = {"not met": "risk", "too early to say": "warning"}
METHOD = r"""
**The quantile method.** $K$ of $N$ units have failed, at $t_1 \le \dots \le t_K$. Lives follow the DN (inverse
Gaussian) law, whose variation $\nu$ is known from like parts. With $x_k$ the $k/N$ quantile of that law at mean 1,

$$
\text{MTTF} = \frac{1}{K} \sum_{k=1}^{K} \frac{t_k}{x_k}.
$$

Its ratio to the true mean does not depend on the mean, so simulated quantiles of that ratio give an exact interval.
The method needs survivors, all of them at least as old as the last failure.

**Maximum likelihood** uses every survivor's hours too. Its bounds are the extremes over all laws whose log-likelihood
is within $\chi^2_1 / 2$ of the best. Where $r$ failures must fix the shape too, $\chi^2_1$ gives way to the wider
$r \ln(1 + t^2_{r-1} / (r - 1))$, which is exact for a normal sample.

**With no failures,** the lower bound is the mean life at which all units would have survived with probability one
minus the confidence.

**Which law answers.** The one chosen; else one whose shape was set; else the best fit by AIC among those with a shape.
The verdict on the maker's figure must also hold for any law within 2 of that AIC.

**Assumptions.** Units are alike and independent, and none is replaced. The mean of a fleet that has hardly begun to
fail is an extrapolation, and rests on the law and its shape.

**Source.** "Statistical assessment of the accuracy of the quantile method in information support of avionics
operation", 2016. Likelihood bounds: Meeker and Escobar, *Statistical Methods for Reliability Data*, 1998.
"""


def report(result: EarlyFailures) -> Report:
    scenario, unit = result.scenario, result.table.time_unit
    ahead = result.failures_ahead
    figures = [
        _key_figure("Mean life (MTTF)", result.mttf, unit),
        _key_figure(f"{percent(scenario.gamma)} life (γ-resource)", result.gamma_life, unit),
        _key_figure(f"Failures expected in {amount(result.ahead, unit)}", ahead, "", digits=2),
    ]
    if result.verdict:
        stated = amount(scenario.stated_mttf, unit)
        figures.append(KeyFigure("The maker's figure", result.verdict.capitalize(), stated, _RISKS.get(result.verdict)))
    return Report(
        title="Mean life from early failures",
        answer=_answer(result),
        basis=f"{result.lives.failures.total:,} failed of {result.lives.units:,}"
        f"{' (synthetic)' * result.table.synthetic}. "
        f"{_method_name(result, result.chosen)}, {percent(scenario.confidence)} confidence.",
        figures=figures,
        charts=[*life_charts(result), *(study_charts(result.study) if result.study else [])],
        tables=[_estimates(result)],
        caution=_caution(result),
        notes=result.warnings,
        method=METHOD,
        synthetic=result.table.synthetic,
        fitted_law=law_keys(result.chosen.law) if result.chosen.law and not result.is_fallback else None,
    )


def _span(bounded: Bounded, unit: str = "", digits: int = 3) -> str:
    low, high = (None if value is None else figure(value, digits) for value in (bounded.low, bounded.high))
    words = f"{low} to {high}" if low and high else f"at least {low}" if low else f"at most {high}" if high else ""
    return f"{words} {unit}".strip() if words else "unbounded"


def _key_figure(label: str, bounded: Bounded, unit: str, digits: int = 3) -> KeyFigure:
    if bounded.estimate is None:
        return KeyFigure(label, _span(bounded, unit, digits).capitalize(), "a one-sided bound")
    detail = _span(bounded, unit, digits) + " (one-sided)" * ((bounded.low is None) != (bounded.high is None))
    return KeyFigure(label, f"{figure(bounded.estimate, digits)} {unit}".strip(), detail)


def _answer(result: EarlyFailures) -> str:
    lives, mttf, unit = result.lives, result.mttf, result.table.time_unit
    failed = lives.failures.total
    opening = f"{f'{failed:,}' if failed else 'None'} of {lives.units:,} {'has' if failed <= 1 else 'have'} failed."
    span = f"{_span(mttf, unit)} with {percent(result.scenario.confidence)} confidence"
    if result.is_fallback:
        return f"{opening} That cannot fix the mean life: set the variation. Only if failures are random is it {span}."
    estimate = "" if mttf.estimate is None else f"about {figure(mttf.estimate, 3)} {unit}: "
    verdict = {
        "met": " The maker's {} is met.",
        "not met": " The maker's {} is not met.",
        "too early to say": " It is too early to judge the maker's {}.",
    }.get(result.verdict or "", "")
    return f"{opening} The mean life is {estimate}{span}.{verdict.format(amount(result.scenario.stated_mttf, unit))}"


def _caution(result: EarlyFailures) -> str:
    chosen, unit = result.chosen, result.table.time_unit
    if chosen.family.name == "exponential":
        return "These figures assume that units do not wear out. If they do, the mean life may be many times shorter."
    if chosen.set_shape is not None:
        shape = f"{chosen.family.parameter_names[-1]} of {chosen.set_shape:g}"
        return f"The bounds take the {LAW_WORDS[chosen.family.name]} law and its {shape} as known."
    rivals = [f"{LAW_WORDS[fit.family.name]} ({_span(fit.bounds(mean_life), unit)})" for fit in result.rivals]
    others = f" These fit about as well: {listed(rivals)}." if rivals else ""
    return f"The bounds hold for the {LAW_WORDS[chosen.family.name]} law.{others}"


def _method_name(result: EarlyFailures, fit: LifeFit) -> str:
    if result.quantile and fit is result.quantile.fit:
        return "Quantile method, DN"
    return f"Likelihood, {LAW_WORDS[fit.family.name]}"


def _estimates(result: EarlyFailures) -> ReportTable:
    def row(fit: LifeFit) -> dict[str, Any]:
        mean, life = fit.bounds(mean_life), result.gamma_life_of(fit)
        return {
            "method": _method_name(result, fit) + " (the answer)" * (fit is result.chosen),
            "mttf": mean.estimate,
            "low": mean.low,
            "high": mean.high,
            "gamma_life": life.estimate,
            "gamma_low": life.low,
            "aic": fit.aic,
            "parameters": _parameters(fit),
        }

    unit, life = result.table.time_unit, f"{percent(result.scenario.gamma)} life"
    columns = [
        Column("method", "Method", "text"),
        Column("mttf", f"Mean life ({unit})"),
        Column("low", "Lower bound", digits=3),
        Column("high", "Upper bound", digits=3),
        Column("gamma_life", f"{life} ({unit})"),
        Column("gamma_low", "Its lower bound", digits=3),
        Column("aic", "AIC", digits=5),
        Column("parameters", "Parameters", "text"),
    ]
    fits = [*([result.quantile.fit] if result.quantile else []), *result.fits.values()]
    caption = f"A lower AIC is a better fit. {NO_VALUE} is an open bound, or a figure that the data cannot give."
    if result.quantile:
        accuracy = result.quantile.accuracy
        caption += (
            f" From fleet to fleet the quantile estimate scatters by {100 * accuracy.scatter:.0f} %, and on "
            f"average it is {abs(100 * accuracy.bias):.1f} % too {'low' if accuracy.bias > 0 else 'high'}."
        )
    return ReportTable("estimates", "The methods side by side", columns, strict_json(list(map(row, fits))), caption)


def _parameters(fit: LifeFit) -> str:
    (scale_name, scale), *shapes = parameters(fit).items()
    words = [] if scale.estimate is None else [f"{scale_name} {figure(scale.estimate)}"]
    for name, shape in shapes:
        if not fit.shape_is_known:
            words.append(f"{name} not fixed by the data")
        else:
            words.append(f"{name} {figure(shape.estimate)} ({'set' if fit.set_shape else _span(shape)})")
    return ", ".join(words)
