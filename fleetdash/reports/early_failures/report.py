"""Mean life from a few failures, as a Report."""

from typing import Any

from fleetdash.analyses.early_failures.analysis import LAW_WORDS, EarlyFailures, mean_life, parameters
from fleetdash.analyses.json_values import strict_json
from fleetdash.analyses.reliability.laws import law_keys
from fleetdash.models.early_failures.life_fit import LifeFit
from fleetdash.phrases import NO_VALUE, figure, percent
from fleetdash.reports.early_failures.charts import life_charts
from fleetdash.reports.early_failures.headline import caution, key_figures, span, statements
from fleetdash.reports.early_failures.quantile_study import study_charts
from fleetdash.reports.report import Column, Point, Report, ReportTable

METHOD = r"""
**The quantile method.** $K$ of $N$ units have failed, at $t_1 \le \dots \le t_K$. Lives follow the DN (inverse
Gaussian) law, whose variation $\nu$ is known from like parts. With $x_k$ the $k/N$ quantile of that law at mean 1,

$$
\text{MTTF} = \frac{1}{K} \sum_{k=1}^{K} \frac{t_k}{x_k}.
$$

Its ratio to the true mean does not depend on the mean, so simulated quantiles of that ratio give an exact interval.
The method needs survivors, all of them at least as old as the last failure, and every unit watched from new.

**Maximum likelihood** uses every survivor's hours too. With $S$ the share surviving, a failure found between
inspections at $a$ and $b$ counts for $S(a) - S(b)$, and a unit that came into the record at age $e$ has its term
divided by $S(e)$. The bounds are the extremes over all laws whose log-likelihood
is within $\chi^2_1 / 2$ of the best. Where $r$ failures must fix the shape too, $\chi^2_1$ gives way to the wider
$r \ln(1 + t^2_{r-1} / (r - 1))$, which is exact for a normal sample.

**With no failures,** the lower bound is the mean life at which all units would have survived with probability one
minus the confidence.

**Which law answers.** The one chosen; else one whose shape was set; else the best fit by AIC among those with a shape.
Any law within 2 of that AIC fits about as well, so the bounds and the verdict on the maker's figure hold for all of
them. Where their estimates differ by more than a factor of 1.5, the answer is a bound and a range.

**Assumptions.** Units are alike and independent, and none is replaced. The mean of a fleet that has hardly begun to
fail is an extrapolation, and rests on the law and its shape.

**Source.** "Statistical assessment of the accuracy of the quantile method in information support of avionics
operation", 2016. Likelihood bounds: Meeker and Escobar, *Statistical Methods for Reliability Data*, 1998.
"""


def report(result: EarlyFailures) -> Report:
    name = result.table.name
    answer, *points = statements(result)
    return Report(
        title=f"Mean life from early failures: {name}" if name else "Mean life from early failures",
        answer=answer,
        points=[Point(each) for each in points],
        basis=_basis(result),
        figures=key_figures(result),
        charts=[*life_charts(result), *(study_charts(result.study) if result.study else [])],
        tables=[_estimates(result)],
        caution=caution(result),
        notes=result.notes,
        method=METHOD,
        synthetic=result.table.synthetic,
        fitted_law=_law_to_carry(result),
    )


def _law_to_carry(result: EarlyFailures) -> dict[str, Any] | None:
    """Other questions take a law as known, so one that is in doubt goes there only if it was asked for by name."""
    chosen = result.chosen
    if chosen.law is None or (result.mean_is_in_doubt and not (result.scenario.law and chosen.shape_is_known)):
        return None
    if result.table.time_unit != "h":
        return None  # They count in hours.
    return law_keys(chosen.law) | {"fitted_to": result.lives.failures}


def _basis(result: EarlyFailures) -> str:
    lives, table = result.lives, result.table
    data = f"{lives.failures:,} failed of {lives.units:,}"
    if table.name:
        data = f"{table.name}: {data}"
    if table.synthetic:
        data += " (synthetic)"
    if lives.found.total:
        data += f"; {lives.found.total:,} found at an inspection"
    if lives.entries.total:
        data += f"; {lives.entries.total:,} came into the record already aged"
    return f"{data}. {_method_name(result, result.chosen)}, {percent(result.scenario.confidence)} confidence."


def _standing(result: EarlyFailures, fit: LifeFit) -> str:
    if result.is_fallback:
        return ""
    if fit is result.chosen and not (result.mean_is_in_doubt and result.rivals):
        return " (the answer)"
    return " (plausible)" if any(fit is each for each in result.plausible) else ""


def _method_name(result: EarlyFailures, fit: LifeFit) -> str:
    if result.quantile and fit is result.quantile.fit:
        return "Quantile method, DN"
    return f"Likelihood, {LAW_WORDS[fit.family.name]}"


def _estimates(result: EarlyFailures) -> ReportTable:
    def row(fit: LifeFit) -> dict[str, Any]:
        mean, life = fit.bounds(mean_life), result.gamma_life_of(fit)
        return {
            "method": _method_name(result, fit) + _standing(result, fit),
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
        Column("mttf", f"Mean life ({unit})", digits=3),
        Column("low", "At least", "left", 3),
        Column("high", "At most", digits=3),
        Column("gamma_life", f"{life} ({unit})", digits=3),
        Column("gamma_low", f"{life}, at least", "left", 3),
        Column("aic", "Misfit (AIC)", digits=5),
        Column("parameters", "The law's parameters", "text"),
    ]
    fits = [*([result.quantile.fit] if result.quantile else []), *result.fits.values()]
    caption = f"A lower misfit is better. {NO_VALUE} is an open bound, or a figure that the data cannot give."
    if result.quantile:
        accuracy = result.quantile.accuracy
        caption += (
            f" From fleet to fleet the quantile estimate scatters by {100 * accuracy.scatter:.0f} %, and on "
            f"average it is {abs(100 * accuracy.bias):.1f} % too {'low' if accuracy.bias > 0 else 'high'}."
        )
    elif result.scenario.variation is None:
        caption += f" The quantile method does not apply: {result.quantile_obstacle}."
    return ReportTable("estimates", "The methods side by side", columns, strict_json(list(map(row, fits))), caption)


def _parameters(fit: LifeFit) -> str:
    (scale_name, scale), *shapes = parameters(fit).items()
    words = [] if scale.estimate is None else [f"{scale_name} {figure(scale.estimate, 3)}"]
    for name, shape in shapes:
        if not fit.shape_is_known:
            words.append(f"{name} not fixed by the data")
        else:
            words.append(f"{name} {figure(shape.estimate, 3)} ({'set' if fit.set_shape else span(shape)})")
    return ", ".join(words)
