"""The questions that a scenario can ask, by the name in its `analysis` key."""

import datetime
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from fleetdash.analyses.due import analysis as due_list
from fleetdash.analyses.due import overview
from fleetdash.analyses.due.items import today_of
from fleetdash.analyses.due.scenario import DueScenario, OverviewScenario
from fleetdash.analyses.early_failures import analysis as early_failures
from fleetdash.analyses.early_failures.scenario import EarlyFailuresScenario
from fleetdash.analyses.files import Sources
from fleetdash.analyses.forecast import backtest, one_aircraft, ranking
from fleetdash.analyses.forecast.scenario import (
    BacktestScenario,
    OneAircraftScenario,
    RankingScenario,
)
from fleetdash.analyses.maintenance import cost as wear_cost
from fleetdash.analyses.maintenance import policy as maintenance_policy
from fleetdash.analyses.maintenance.cost_scenario import WearCostScenario
from fleetdash.analyses.programme.many_checks import analysis as plan
from fleetdash.analyses.programme.many_checks.scenario import PlanScenario, has_many_checks, next_monday
from fleetdash.analyses.programme.one_check import analysis as programme
from fleetdash.analyses.programme.one_check.scenario import ProgrammeScenario
from fleetdash.analyses.redundancy import analysis as redundancy
from fleetdash.analyses.redundancy.scenario import RedundancyScenario
from fleetdash.analyses.residual_life import analysis as residual_life
from fleetdash.analyses.residual_life.scenario import ResidualScenario
from fleetdash.analyses.scenario import Scenario, validated
from fleetdash.analyses.spares import analysis as spares
from fleetdash.analyses.spares.scenario import SparesScenario
from fleetdash.errors import InputError
from fleetdash.phrases import listed
from fleetdash.reports import papers
from fleetdash.reports.due import overview as overview_report
from fleetdash.reports.due import report as due_report
from fleetdash.reports.early_failures import report as early_failures_report
from fleetdash.reports.forecast import backtest as backtest_report
from fleetdash.reports.forecast import one_aircraft as aircraft_report
from fleetdash.reports.forecast import ranking as ranking_report
from fleetdash.reports.maintenance import cost as wear_report
from fleetdash.reports.maintenance import policy as policy_report
from fleetdash.reports.programme.many_checks import report as plan_report
from fleetdash.reports.programme.one_check import report as programme_report
from fleetdash.reports.redundancy import report as redundancy_report
from fleetdash.reports.report import Report
from fleetdash.reports.residual_life import report as residual_report
from fleetdash.reports.spares import report as spares_report
from fleetdash.tables.kinds.demo import DEMO_ID, DEMO_TODAY

Run = Callable[[Any, Sources], Any]


@dataclass(frozen=True)
class Analysis:
    title: str
    scenario: type[Scenario]
    run: Run
    report: Callable[[Any], Report]

    def result(self, values: Mapping[str, Any], sources: Sources) -> Any:
        return self.run(validated(self.scenario, values), sources)

    def answer(self, values: Mapping[str, Any], sources: Sources) -> Report:
        return self.report(self.result(values, sources))

    def checked(self, values: Mapping[str, Any], whole: bool = False, sources: Sources | None = None) -> dict[str, Any]:
        """As it is stored, with the defaults that might move spelled out. If `whole`, every default is.

        With `sources`, a stored fleet that has a date of its own records that as `today`.
        """
        scenario = validated(self.scenario, values)
        named = scenario.model_dump(
            mode="json", include={"analysis", "method", "data", "start_month"}, exclude_none=True
        )
        if isinstance(scenario, PlanScenario):
            named |= _plan_dates(scenario, sources)
        elif isinstance(scenario, SparesScenario) and scenario.data is None:
            if scenario.hours_per_day or scenario.programme:
                named["today"] = datetime.date.today().isoformat()
        elif "today" in self.scenario.model_fields:
            named["today"] = _today(named["data"], sources).isoformat()
        return named | scenario.model_dump(mode="json", exclude_unset=not whole, exclude_none=True)


def _today(data: str, sources: Sources | None) -> datetime.date:
    if sources:
        return today_of(sources.data(data), None)
    return DEMO_TODAY if data == DEMO_ID else datetime.date.today()


def _plan_dates(scenario: PlanScenario, sources: Sources | None) -> dict[str, str]:
    """A kept plan holds its own."""
    if not scenario.starts_afresh:
        return {}
    if scenario.data is None:
        return {"start_date": next_monday(scenario.today or datetime.date.today()).isoformat()}
    today = scenario.today or _today(scenario.data, sources)
    return {"today": today.isoformat(), "start_date": next_monday(today).isoformat()}


def _alone(run: Callable[[Any], Any]) -> Run:
    return lambda scenario, _sources: run(scenario)


def _with_files(run: Callable[[Any, Any], Any]) -> Run:
    return lambda scenario, sources: run(scenario, sources.file)


def _with_data(run: Callable[[Any, Any], Any]) -> Run:
    return lambda scenario, sources: run(scenario, sources.data(scenario.data))


ANALYSES = {
    "overview": Analysis("Overview", OverviewScenario, _with_data(overview.run), overview_report.report),
    "due": Analysis("Due list", DueScenario, _with_data(due_list.run), due_report.report),
    "programme": Analysis("Programme", ProgrammeScenario, programme.run, programme_report.report),
    "plan": Analysis("Programme", PlanScenario, plan.run, plan_report.report),
    "ranking": Analysis("Ranking", RankingScenario, _with_data(ranking.run), ranking_report.report),
    "drift": Analysis("One aircraft", OneAircraftScenario, _with_data(one_aircraft.run), aircraft_report.report),
    "backtest": Analysis("Track record", BacktestScenario, _with_data(backtest.run), backtest_report.report),
    "spares": Analysis("Spares", SparesScenario, spares.run, spares_report.report),
    "wear-cost": Analysis("Wear and spares", WearCostScenario, _with_files(wear_cost.run), wear_report.report),
    "maintenance-policy": Analysis(
        "Choice of action", maintenance_policy.PolicyScenario, _alone(maintenance_policy.run), policy_report.report
    ),
    "early-failures": Analysis(
        "Early failures",
        EarlyFailuresScenario,
        _with_files(early_failures.run),
        early_failures_report.report,
    ),
    "residual-life": Analysis("Residual life", ResidualScenario, _alone(residual_life.run), residual_report.report),
    "redundancy": Analysis("Redundancy", RedundancyScenario, _alone(redundancy.run), redundancy_report.report),
    "papers": Analysis("Papers", papers.PaperScenario, _alone(papers.run), lambda paper: paper.report),
}


def question_name(values: Mapping[str, Any]) -> str:
    """Its key in ANALYSES. Users write "programme" for both kinds, which are told apart by their keys."""
    name, written = values.get("analysis"), [name for name in ANALYSES if name != "plan"]
    if not isinstance(name, str) or name not in written:
        raise InputError(f"analysis: it must be one of {listed(written, most=20)}.", "analysis")
    return "plan" if name == "programme" and has_many_checks(values) else name


def analysis_of(values: Mapping[str, Any]) -> Analysis:
    return ANALYSES[question_name(values)]
