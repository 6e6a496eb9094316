"""What a reader takes in at a glance: the answer, the key figures and the caution. All rest on the same bounds."""

import math

from fleetdash.analyses.early_failures.analysis import FURTHEST_REACH, LAW_WORDS, EarlyFailures
from fleetdash.models.early_failures.life_fit import Bounded
from fleetdash.models.early_failures.plausible_laws import Spread
from fleetdash.phrases import amount, counted, figure, listed, percent, quoted
from fleetdash.reports.report import KeyFigure, Risk

_RISKS: dict[str, Risk] = {"not met": "risk", "too early to say": "warning"}
_VERDICTS = {
    "met": "The maker's {} is met",
    "not met": "The maker's {} is not met",
    "too early to say": "It is too early to judge the maker's {}",
}
# The top of a range that is wider than this factor tells nobody anything.
WIDEST_RANGE = 100
# Nor does a life of more than this many times the oldest unit's age.
LONGEST_QUOTED = 1000


def span(bounded: Bounded | Spread, unit: str = "", digits: int = 3) -> str:
    low, high = (None if value is None else figure(value, digits) for value in (bounded.low, bounded.high))
    words = f"{low} to {high}" if low and high else f"at least {low}" if low else f"at most {high}" if high else ""
    return f"{words} {unit}".strip() if words else "unbounded"


def answer(result: EarlyFailures) -> str:
    mean, unit = result.mean_spread, result.table.time_unit
    confidence = f"with {percent(result.scenario.confidence)} confidence"
    sentences = [_failed_so_far(result)]
    if result.is_fallback:
        sentences.append(f"{result.doubt}: set the variation")
        sentences.append(f"Only if failures are random is it {span(mean, unit)} {confidence}")
    elif result.mean_is_in_doubt:
        if fixed := _what_is_fixed(result):
            sentences.append(f"{fixed} {confidence}")
        estimates = _estimates(result, mean)
        sentences.append(f"{result.doubt}: {estimates}" if estimates else result.doubt)
    elif mean.estimate is None:
        sentences.append(f"The mean life is {span(mean, unit)} {confidence}")
    else:
        sentences.append(f"The mean life is about {figure(mean.estimate, 3)} {unit}: {span(mean, unit)} {confidence}")
    if result.verdict:
        verdict = _VERDICTS[result.verdict].format(amount(result.scenario.stated_mttf, unit))
        if result.records.other_failures:
            verdict += " for this mode alone"
        if result.mean_is_in_doubt and not result.is_fallback:
            if result.verdict == "not met":
                verdict += f", as the mean is at most {figure(mean.high, 3)} {unit}"
            elif mean.low is not None:
                verdict += f", as the data vouch for a mean of {figure(mean.low, 3)} {unit}"
        sentences.append(verdict)
    return ". ".join(sentences) + "."


def key_figures(result: EarlyFailures) -> list[KeyFigure]:
    scenario, unit = result.scenario, result.table.time_unit
    figures = [
        _life_figure(result, "Mean life (MTTF)", result.mean_spread, result.mean_is_in_doubt),
        _life_figure(result, f"{percent(scenario.gamma)} life (γ-resource)", result.gamma_spread, _gamma_doubt(result)),
    ]
    if result.records.running.total:
        figures.append(_failures_figure(result))
    if result.verdict:
        stated = amount(scenario.stated_mttf, unit)
        figures.append(KeyFigure("The maker's figure", result.verdict.capitalize(), stated, _RISKS.get(result.verdict)))
    return figures


def caution(result: EarlyFailures) -> str:
    sentences = [_rests_on(result)]
    oldest = amount(result.lives.span[1], result.table.time_unit)
    if result.mean_is_in_doubt and not result.is_fallback:
        if result.mean_spread.low == result.reach:
            sentences.append(
                f"No lower bound is taken beyond {FURTHEST_REACH} times the oldest unit's {oldest}, "
                "since wear that has not begun leaves no trace."
            )
        if result.scenario.law is None and result.chosen.set_shape is None:
            sentences.append("Set a shape from like parts, or choose the law, to take one law further.")
    elif result.chosen.set_shape is None and (result.mean_spread.least or 0) > result.lives.span[1]:
        sentences.append(f"The mean is extrapolated beyond the oldest unit's {oldest}.")
    if result.overlooked:
        laws = listed([LAW_WORDS[fit.family.name] for fit in result.overlooked])
        sentences.append(f"Other laws fit about as well, or better, and give quite another mean: {laws}.")
    if others := result.records.other_failures:
        sentences.append(
            f"This is the life if no other mode ended it: with the other {counted(others, 'failure')}, "
            "the part's own life is shorter."
        )
    return " ".join(sentences)


def _rests_on(result: EarlyFailures) -> str:
    chosen = result.chosen
    if chosen.family.name == "exponential":
        return "These figures assume that units do not wear out. If they do, the mean life may be many times shorter."
    laws = listed([LAW_WORDS[fit.family.name] for fit in result.plausible])
    if chosen.set_shape is None and result.rivals:
        return f"The {laws} laws fit about equally well, and the bounds hold whichever is right."
    if chosen.set_shape is None:
        return f"The bounds hold for the {laws} law."
    if result.rivals:
        return f"The bounds hold for the {laws} laws alike, and take their shapes as known."
    return (
        f"The bounds take the {laws} law and its {chosen.family.parameter_names[-1]} of {chosen.set_shape:g} as known."
    )


def _failed_so_far(result: EarlyFailures) -> str:
    lives, mode = result.lives, result.records.mode
    failed = f"{lives.failures:,}" if lives.failures else "None"
    words = f"{failed} of {lives.units:,} {'has' if lives.failures <= 1 else 'have'} failed"
    return words if mode is None else f"{words} in mode {quoted(mode)}"


def _gamma_doubt(result: EarlyFailures) -> bool:
    life = result.gamma_spread
    if life.estimate is None:
        return result.mean_is_in_doubt
    return not life.laws_agree or (result.mean_is_in_doubt and (life.high is None or life.estimate > result.reach))


def _what_is_fixed(result: EarlyFailures) -> str:
    life, unit = result.gamma_spread, result.table.time_unit
    name = f"The {percent(result.scenario.gamma)} life"
    if life.low == result.reach:
        share = _rounded_up(result.most_failed_by_oldest)
        return f"At most {percent(share)} of units fail by {amount(result.lives.span[1], unit)}"
    if not _gamma_doubt(result):
        return f"{name} is about {figure(life.estimate, 3)} {unit}: {span(life, unit)}"
    if not result.mean_is_past_oldest and (mean := result.mean_spread.low) is not None:
        return f"On average, units last at least {figure(mean, 3)} {unit}"
    if life.low is not None:
        return f"{name} is at least {figure(life.low, 3)} {unit}"
    return "" if life.high is None else f"{name} is {span(life, unit)}"


def _rounded_up(share: float) -> float:
    """To two digits."""
    step = 10.0 ** (math.floor(math.log10(share)) - 1)
    return math.ceil(share / step) * step


def _estimates(result: EarlyFailures, spread: Spread) -> str:
    """What the plausible laws give, or nothing if none has an estimate."""
    least, most, unit = spread.least, spread.most, result.table.time_unit
    who = "the laws that fit estimate" if result.rivals else f"the {LAW_WORDS[result.chosen.family.name]} law estimates"
    if least is None:
        return "" if most is None else f"{who} {figure(most, 3)} {unit} or less"
    if least > LONGEST_QUOTED * result.lives.span[1]:
        # "More than" some figure would be read as a lower bound.
        return "no estimate is worth quoting"
    if most is None or most > WIDEST_RANGE * least:
        return f"{who} {figure(least, 3)} {unit} or more"
    ends = dict.fromkeys([figure(least, 3), figure(most, 3)])
    return f"{who} {' to '.join(ends)} {unit}"


def _life_figure(result: EarlyFailures, label: str, life: Spread, is_in_doubt: bool) -> KeyFigure:
    unit = result.table.time_unit
    estimates = _estimates(result, life)
    if result.is_fallback or not is_in_doubt or (not estimates and life.low != result.reach):
        return _key_figure(result, label, life, unit, digits=3)
    if life.low is not None:
        value = f"At least {figure(life.low, 3)} {unit}"
    else:
        value = "Not known" if life.high is None else f"At most {figure(life.high, 3)} {unit}"
    return KeyFigure(label, value, estimates or "a one-sided bound")


def _failures_figure(result: EarlyFailures) -> KeyFigure:
    label, failures = f"Failures expected in {amount(result.ahead, result.table.time_unit)}", result.failures_spread
    if failures.least is None or failures.most is None or failures.laws_agree:
        return _key_figure(result, label, failures, "", digits=2)
    estimates = f"{figure(failures.least, 2)} to {figure(failures.most, 2)}"
    return KeyFigure(label, estimates, f"by the laws that fit; bounds: {span(failures, digits=2)}")


def _key_figure(result: EarlyFailures, label: str, spread: Spread, unit: str, digits: int) -> KeyFigure:
    bounds = span(spread, unit, digits)
    if result.is_fallback:
        return KeyFigure(label, "Not known", f"{bounds} if failures are random")
    if spread.estimate is None:
        detail = "a one-sided bound" if (spread.low is None) != (spread.high is None) else "with no estimate"
        return KeyFigure(label, bounds[0].upper() + bounds[1:], detail)
    if (spread.low is None) != (spread.high is None):
        bounds += " (one-sided)"
    return KeyFigure(label, f"{figure(spread.estimate, digits)} {unit}".strip(), bounds)
