"""What a reader takes in at a glance: the answer, the key figures and the caution. All rest on the same bounds."""

from fleetdash.analyses.early_failures.analysis import FURTHEST_REACH, LAW_WORDS, EarlyFailures
from fleetdash.models.early_failures.life_fit import Bounded
from fleetdash.models.early_failures.plausible_laws import Spread
from fleetdash.phrases import (
    amount,
    as_given,
    counted,
    digits_apart,
    figure,
    listed,
    percent,
    quoted,
    rounded_down,
    rounded_up,
)
from fleetdash.reports.report import KeyFigure, Risk

_RISKS: dict[str, Risk] = {"not met": "risk", "too early to say": "warning"}
ONE_SIDED = "the data give only this bound"
_VERDICTS = {
    "met": "The maker's {} is met",
    "not met": "The maker's {} is not met",
    "too early to say": "It is too early to judge the maker's {}",
}
# The top of a range that is wider than this factor tells nobody anything.
WIDEST_RANGE = 100
# Nor does a life of more than this many times the oldest unit's age.
LONGEST_QUOTED = 1000
# Bounds that are closer than this factor earn a third digit.
NARROW = 1.2


def span(bounded: Bounded | Spread, unit: str = "", against: float | None = None) -> str:
    """Rounded outwards, but never across the figure that it is held `against`."""
    low, high = _low(bounded, against), _high(bounded, against)
    words = f"{low} to {high}" if low and high else f"at least {low}" if low else f"at most {high}" if high else ""
    return f"{words} {unit}".strip() if words else "unbounded"


def _digits(bounded: Bounded | Spread) -> int:
    return 3 if bounded.low and bounded.high and bounded.high < NARROW * bounded.low else 2


def _low(bounded: Bounded | Spread, against: float | None = None) -> str:
    if bounded.low is None:
        return ""
    return as_given(rounded_down(bounded.low, digits_apart(bounded.low, against, _digits(bounded))))


def _high(bounded: Bounded | Spread, against: float | None = None) -> str:
    if bounded.high is None:
        return ""
    return as_given(rounded_up(bounded.high, digits_apart(bounded.high, against, _digits(bounded))))


def _estimate(spread: Spread, unit: str) -> str:
    return amount(spread.estimate, unit, _digits(spread))


def statements(result: EarlyFailures) -> list[str]:
    """The headline, and then its points. The verdict on the maker's figure leads, if there is one."""
    first, *rest = [*_verdict(result), *_mean_life(result)]
    return [f"{_failed_so_far(result)}. {first}.", *(f"{each}." for each in rest)]


def _mean_life(result: EarlyFailures) -> list[str]:
    mean, unit, stated = result.mean_spread, result.table.time_unit, result.scenario.stated_mttf
    confidence, bounds = f"with {percent(result.scenario.confidence)} confidence", span(mean, unit, stated)
    if result.is_fallback:
        return [
            result.doubt,
            "Set the variation, from what is known of like parts",
            f"Only if failures are random, with no wear, is the mean life {bounds}, {confidence}",
        ]
    if not result.mean_is_in_doubt:
        if mean.estimate is None:
            return [f"The mean life is {bounds}, {confidence}"]
        return [f"The mean life is about {_estimate(mean, unit)}", f"The true mean is {bounds}, {confidence}"]
    sentences = [result.doubt]
    if fixed := _what_is_fixed(result):
        sentences.append(f"{fixed}, {confidence}")
    if estimates := _estimates(result, mean):
        sentences.append(f"For the mean life, {estimates}")
    if result.verdict == "not met":
        sentences.append(f"Whichever law is right, the mean life is at most {_high(mean, stated)} {unit}")
    elif result.verdict and mean.low is not None:
        sentences.append(f"The data show only that the mean life is at least {_low(mean, stated)} {unit}")
    return sentences


def _verdict(result: EarlyFailures) -> list[str]:
    if not result.verdict:
        return []
    verdict = _VERDICTS[result.verdict].format(amount(result.scenario.stated_mttf, result.table.time_unit, 12))
    return [f"{verdict} for this mode alone" if result.records.other_failures else verdict]


def key_figures(result: EarlyFailures) -> list[KeyFigure]:
    scenario, unit = result.scenario, result.table.time_unit
    figures = [
        _life_figure(result, "Mean life (MTTF)", result.mean_spread, result.mean_is_in_doubt),
        _life_figure(
            result, f"{percent(scenario.gamma)} of units last (γ-life)", result.gamma_spread, _gamma_doubt(result)
        ),
    ]
    if result.records.running.total:
        figures.append(_failures_figure(result))
    if result.verdict:
        stated = amount(scenario.stated_mttf, unit, 12)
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
            sentences.append("For one estimate, set the variation from like parts, or choose a life law.")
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
        f"The bounds assume that lives follow the {laws} law, with a {chosen.family.parameter_names[-1]} of "
        f"{as_given(chosen.set_shape)}."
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
    name = f"The age that {percent(result.scenario.gamma)} of units reach"
    if life.low == result.reach:
        share = rounded_up(result.most_failed_by_oldest)
        return f"At most {percent(share)} of units fail by {amount(result.lives.span[1], unit)}"
    if not _gamma_doubt(result):
        return f"{name} is about {_estimate(life, unit)}: {span(life, unit)}"
    if not result.mean_is_past_oldest and result.mean_spread.low is not None:
        return f"On average, units last at least {_low(result.mean_spread)} {unit}"
    if life.low is not None:
        return f"{name} is at least {_low(life)} {unit}"
    return "" if life.high is None else f"{name} is {span(life, unit)}"


def _estimates(result: EarlyFailures, spread: Spread) -> str:
    """What the plausible laws give, or nothing if none has an estimate."""
    least, most, unit = spread.least, spread.most, result.table.time_unit
    who = "the laws that fit estimate" if result.rivals else f"the {LAW_WORDS[result.chosen.family.name]} law estimates"
    if least is None:
        return "" if most is None else f"{who} {figure(most, 2)} {unit} or less"
    if least > LONGEST_QUOTED * result.lives.span[1]:
        # "More than" some figure would be read as a lower bound.
        return "no estimate is worth quoting"
    if most is None or most > WIDEST_RANGE * least:
        return f"{who} {figure(least, 2)} {unit} or more"
    ends = dict.fromkeys([figure(least, 2), figure(most, 2)])
    return f"{who} {' to '.join(ends)} {unit}"


def _life_figure(result: EarlyFailures, label: str, life: Spread, is_in_doubt: bool) -> KeyFigure:
    unit = result.table.time_unit
    estimates, stated = _estimates(result, life), result.scenario.stated_mttf
    if result.is_fallback or not is_in_doubt or (not estimates and life.low != result.reach):
        return _key_figure(result, label, life, unit, stated)
    if life.low is not None:
        value = f"At least {_low(life, stated)} {unit}"
    else:
        value = "Not known" if life.high is None else f"At most {_high(life, stated)} {unit}"
    return KeyFigure(label, value, estimates or ONE_SIDED)


def _failures_figure(result: EarlyFailures) -> KeyFigure:
    label, failures = (
        f"Failures expected in the next {amount(result.ahead, result.table.time_unit)}",
        result.failures_spread,
    )
    if failures.least is None or failures.most is None or failures.laws_agree:
        return _key_figure(result, label, failures, "")
    estimates = f"{figure(failures.least, 2)} to {figure(failures.most, 2)}"
    return KeyFigure(label, estimates, f"by the laws that fit; bounds: {span(failures)}")


def _key_figure(
    result: EarlyFailures, label: str, spread: Spread, unit: str, against: float | None = None
) -> KeyFigure:
    bounds = span(spread, unit, against)
    if result.is_fallback:
        return KeyFigure(label, "Not known", f"{bounds} if failures are random")
    if spread.estimate is None:
        detail = ONE_SIDED if (spread.low is None) != (spread.high is None) else "with no estimate"
        return KeyFigure(label, bounds[0].upper() + bounds[1:], detail)
    if (spread.low is None) != (spread.high is None):
        bounds += " (one-sided)"
    return KeyFigure(label, _estimate(spread, unit), bounds)
