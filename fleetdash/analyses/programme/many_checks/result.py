"""The answer: a plan by name and date, with all that is said about it."""

import datetime
from dataclasses import dataclass
from typing import Any

from fleetdash.analyses.json_values import strict_json
from fleetdash.analyses.programme.many_checks.findings import (
    Cause,
    Difference,
    Flown,
    Gap,
    LineWork,
    Move,
    Risk,
    SlotAdvice,
    Visit,
)
from fleetdash.analyses.programme.many_checks.inputs import Alert, Inputs
from fleetdash.analyses.programme.many_checks.kept import FINDINGS, KeptPlan, KeptVisit
from fleetdash.analyses.programme.many_checks.scenario import PlanScenario
from fleetdash.analyses.scenario import Scenario
from fleetdash.arrays import FloatArray
from fleetdash.models.programme.many_checks.rules import Aims, Checked


@dataclass(frozen=True, eq=False)
class Programme:
    """In `found` and `even`, aircraft, types and hangars are in the order of `names`, `types` and `hangars`."""

    scenario: PlanScenario
    inputs: Inputs
    found: Checked
    visits: tuple[Visit, ...]  # by date; with those under way
    in_hand: dict[str, float]  # by check, the fleet's hours left to it at the end
    asked: dict[str, str]
    proven_best: bool = False
    gap: Gap | None = None  # only where its bound says something
    line_work: tuple[LineWork, ...] = ()
    even: Checked | None = None  # flying all aircraft equally; None while provisional
    causes: tuple[Cause, ...] = ()
    slot_advice: tuple[SlotAdvice, ...] = ()
    risk: Risk | None = None  # None without forecasts
    pins_cost: tuple[Difference, ...] | None = None  # the aims that differ; None with nothing to compare
    moved: tuple[Move, ...] | None = None  # from the earlier or the unpinned plan; None with neither
    flown: tuple[Flown, ...] = ()  # against the kept plan, where the fleet has a later status
    notes: tuple[str, ...] = ()  # warnings beside those of the inputs
    own_alerts: tuple[Alert, ...] = ()  # beside those of the inputs
    is_kept: bool = False  # shown as it was saved
    is_outdated: bool = False  # it is kept, and the fleet or the scenario has changed since
    is_provisional: bool = False  # the search goes on

    @property
    def names(self) -> list[str]:
        return [tail.name for tail in self.inputs.aircraft]

    @property
    def types(self) -> list[str]:
        return list(self.inputs.demand)

    @property
    def hangars(self) -> list[str]:
        return list(self.inputs.slots)

    @property
    def dates(self) -> list[datetime.date]:
        """Each period's first day."""
        return [self.inputs.date_of(period) for period in range(self.inputs.periods)]

    @property
    def hours(self) -> FloatArray:
        return self.found.plan.hours

    @property
    def aims(self) -> Aims:
        return self.found.aims

    @property
    def warnings(self) -> list[str]:
        return [*self.notes, *(alert.text for alert in self.own_alerts), *self.inputs.warnings]

    @property
    def alerts(self) -> list[Alert]:
        return [*self.inputs.alerts, *self.own_alerts]

    @property
    def assumed(self) -> list[str]:
        """A sentence for each value that the planner did not give."""
        return [f"{each.label}: {each.value} ({each.source})." for each in self.inputs.settings if not each.is_given]

    def kept(self) -> dict[str, Any]:
        """The value of `kept_plan` for this plan, fit for JSON and TOML."""
        visits = [
            KeptVisit(aircraft=visit.aircraft, period=visit.period, checks=(visit.check, *visit.alongside))
            for visit in self.visits
            if not visit.under_way
        ]
        plan = KeptPlan(
            inputs=self.inputs,
            hours=self.hours.round(6).tolist(),
            visits=tuple(visits),
            **{key: getattr(self, key) for key in FINDINGS},
        )
        return plan.model_dump(mode="json", exclude_defaults=True)

    def to_json(self) -> dict[str, Any]:
        """Periods count from 1 here."""
        inputs = self.inputs
        return strict_json(
            {
                "analysis": self.scenario.analysis,
                "start_date": inputs.start_date.isoformat(),
                "period_days": inputs.period_days,
                "dates": [date.isoformat() for date in self.dates],
                "synthetic": inputs.synthetic,
                **self.aims._asdict(),
                "proven_best": self.proven_best,
                "gap": _plain(self.gap),
                "plan": [self._row(number) for number in range(len(self.names))],
                "visits": [
                    _plain(visit) | {key: getattr(visit, key) for key in ("check", "kind", "alongside", "pinned")}
                    for visit in self.visits
                ],
                "line_work": _plain(self.line_work),
                "ready": self.found.ready.sum(axis=0),
                "hours_short": dict(zip(self.types, self.found.short, strict=True)),
                "slots_used": dict(zip(self.hangars, self.found.slots_used, strict=True)),
                "hours_in_hand": self.in_hand,
                "even_flying": self.even and self.even.aims._asdict(),
                "causes": _plain(self.causes),
                "slot_advice": _plain(self.slot_advice),
                "risk": _plain(self.risk),
                "pins_cost": _plain(self.pins_cost),
                "moved": self.moved and [_plain(move) | {"change": move.change} for move in self.moved],
                "flown": _plain(self.flown),
                "inputs": {
                    "hours_per_period": inputs.demand,
                    "hangar_slots": inputs.slots,
                    "max_hours_per_aircraft": inputs.most_hours,
                    "min_hours_per_aircraft": inputs.least_hours,
                    "min_ready": inputs.min_ready,
                    "hours_in_hand": inputs.in_hand,
                },
                "assumed": self.assumed,
                "kept_plan": self.kept(),
                "warnings": self.warnings,
            }
        )

    def _row(self, number: int) -> dict[str, Any]:
        tail = self.inputs.aircraft[number]
        visits = [visit for visit in self.visits if visit.aircraft == tail.name and not visit.under_way]
        return {
            "aircraft": tail.name,
            "type": tail.type,
            "hours": self.hours[number],
            "checks": [{"period": visit.period + 1, "check": visit.check} for visit in visits],
        }


def _plain(found: Scenario | tuple[Scenario, ...] | None) -> Any:
    if found is None:
        return None
    if isinstance(found, tuple):
        return [_plain(each) for each in found]
    values = found.model_dump(mode="json")
    if "period" in values:
        values["period"] += 1
    if "periods" in values:
        values["periods"] = [period + 1 for period in values["periods"]]
    return values
