"""Who flies how much, and who goes into the hangar when?"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fleetdash.analyses.files import Sources
from fleetdash.analyses.forecast.analysis import Forecast, forecast
from fleetdash.analyses.forecast.cautions import caution, forecast_warnings
from fleetdash.analyses.forecast.scenario import ForecastScenario
from fleetdash.analyses.json_values import strict_json
from fleetdash.analyses.programme.one_check.scenario import Inputs, ProgrammeScenario, inputs
from fleetdash.arrays import IntArray
from fleetdash.errors import InputError
from fleetdash.models.programme.one_check.habits import even_flying
from fleetdash.models.programme.one_check.risk import Risk, exposure, risk
from fleetdash.models.programme.one_check.rules import Checked, Problem, checked
from fleetdash.models.programme.one_check.search import Best, best_programme
from fleetdash.phrases import figure
from fleetdash.progress import advance, show

AIM_KEYS = ("shortfall_hours", "readiness_shortfall", "in_hand_shortfall_hours", "hours_thrown_away")
OTHER_GAMMAS = (0.5, 0.8, 0.9, 0.95, 0.99)
# The budget is about a number of seconds' work. Most programmes are proven best on a small part of it.
DEFAULT_BUDGET = 20.0
SLOT_SHARE = 0.5


@dataclass(frozen=True)
class AtGamma:
    gamma: float
    found: Checked
    risk: Risk


@dataclass(frozen=True)
class Programme:
    scenario: ProgrammeScenario
    inputs: Inputs
    forecast: Forecast | None
    best: Best
    even: Checked
    one_more_slot: Best | None  # where hours or readiness fall short
    by_gamma: list[AtGamma]  # empty if no hours came from forecasts
    notes: tuple[str, ...]
    caution: str  # about the forecasts
    is_provisional: bool = False  # the search goes on

    @property
    def overasked(self) -> str:
        """Empty, unless more is asked than any hangar could make possible."""
        fleet = self.inputs.fleet
        most = fleet.most_hours * len(fleet.remaining)
        if fleet.demand.max() <= most:
            return ""
        return f"Even with no checks, {len(fleet.remaining)} aircraft can fly only {figure(most)} hours a month."

    @property
    def risk(self) -> Risk | None:
        return next((each.risk for each in self.by_gamma if each.gamma == self.scenario.gamma), None)

    def to_json(self) -> dict[str, Any]:
        aim, found = self.best.open_aim, self.best.found
        gap = None if aim is None else {"aim": AIM_KEYS[aim], "value": found.aims[aim], "bound": self.best.bound}
        risks = [
            {
                "gamma": each.gamma,
                **_aims(each.found),
                "unplanned_removals": each.risk.removals,
                "chance_ready": each.risk.holds,
            }
            for each in self.by_gamma
        ]
        return strict_json(
            {
                "analysis": self.scenario.analysis,
                "months": self.scenario.months,
                **self._plan(found),
                "proven_best": aim is None,
                "gap": gap,
                "even_flying": self._plan(self.even),
                "one_more_slot": self.one_more_slot and _aims(self.one_more_slot.found),
                "risk": next((each for each in risks if each["gamma"] == self.scenario.gamma), None),
                "risk_by_gamma": risks,
                "warnings": [*filter(None, [self.overasked]), *self.notes],
            }
        )

    def _plan(self, found: Checked) -> dict[str, Any]:
        rows = zip(self.inputs.names, found.plan.hours, found.in_check, found.remaining, strict=True)
        plan = [dict(zip(("aircraft", "hours", "in_check", "remaining_hours"), row, strict=True)) for row in rows]
        return _aims(found) | {
            "ready": found.ready.sum(axis=0),
            "hours_in_hand": found.remaining[:, -1].sum(),
            "plan": plan,
        }


def required_ready(fleet: Problem) -> IntArray:
    """As set, and in any case enough to fly the hours."""
    return np.maximum(fleet.min_ready, np.ceil(fleet.demand / fleet.most_hours - 1e-9).astype(np.intp))


def run(scenario: ProgrammeScenario, sources: Sources) -> Programme:
    data = None if scenario.data is None else sources.data(scenario.data)

    settings = ForecastScenario(**scenario.model_dump(include={"method", "recent_intervals", "significance", "gamma"}))

    def forecast_at(gamma: float) -> Forecast | None:
        return None if data is None else forecast(data, settings.model_copy(update={"gamma": gamma}))

    lives = forecast_at(scenario.gamma)
    given = inputs(scenario, lives)
    fleet = given.fleet
    notes, warning = tuple(given.notes), ""
    if data and lives:
        notes = (*notes, *forecast_warnings(settings, lives))
        warning = caution(data, settings, lives)
    even = checked(fleet, even_flying(fleet))

    def show_early(best: Best) -> None:
        show(lambda: Programme(scenario, given, lives, best, even, None, [], notes, warning, is_provisional=True))

    budget = scenario.search_seconds or DEFAULT_BUDGET
    best = best_programme(fleet, budget, on_early=show_early)
    show_early(best)
    advance(0.6)
    one_more = None
    if best.found.aims.shortfall or best.found.aims.unready:
        roomier = replace(fleet, slots=fleet.slots + 1)
        one_more = best_programme(roomier, SLOT_SHARE * budget, [best.found.plan], aims=2)
    by_gamma = []
    gammas = sorted({*OTHER_GAMMAS, scenario.gamma}) if (given.forecast_of >= 0).any() else []
    for number, gamma in enumerate(gammas):
        advance(0.7 + 0.3 * number / len(gammas))
        try:
            other = fleet if gamma == scenario.gamma else inputs(scenario, forecast_at(gamma)).fleet
        except InputError:
            continue  # At that confidence some aircraft has no life.
        found = best.found if gamma == scenario.gamma else best_programme(other, budget, aims=0).found
        assert lives is not None
        by_gamma.append(AtGamma(gamma, found, _risk(other, found, given, lives, scenario.seed)))
    return Programme(scenario, given, lives, best, even, one_more, by_gamma, notes, warning)


def _aims(found: Checked) -> dict[str, Any]:
    return dict(zip(AIM_KEYS, found.aims, strict=True))


def _risk(fleet: Problem, found: Checked, given: Inputs, lives: Forecast, seed: int) -> Risk:
    flown, is_forecast = exposure(fleet, found), given.forecast_of >= 0
    further = np.zeros((fleet.shape[1], len(lives.hours)))
    further[:, given.forecast_of[is_forecast]] = flown[is_forecast].T
    chances = lives.life.probability(np.nan_to_num(lives.hours) + further)[:, given.forecast_of].T
    return risk(fleet, found, chances * (is_forecast[:, None] & (flown > 0)), required_ready(fleet), seed)
