"""The drift paper's five figures, and its printed values beside ours."""

import numpy as np

from fleetdash.analyses.forecast import paper
from fleetdash.arrays import FloatArray
from fleetdash.models.forecast.fleet_life import gamma_life
from fleetdash.phrases import figure, listed, percent
from fleetdash.reports.chart import STROKES, Chart, Line, Points, Rule, Series
from fleetdash.reports.forecast.methods import PAPER_METHOD
from fleetdash.reports.paper_checks import verdict
from fleetdash.reports.report import Column, Report, ReportTable

TIMES = np.linspace(5, 45, 321)
TIME_AXIS = "Time t (units of time)"
DENSITY_AXIS = "Density g(t) (per unit of time)"
CHANCE_AXIS = "Distribution G(t)"
OURS = "Our copy lacks the paper's picture and its inputs; these synthetic ones are ours."
CITATION = (
    "Yu. I. Buryak, A. A. Skrynnikov, S. V. Khrulin and E. S. Shaginova, “Planning of a group of dynamic systems "
    "operation program based on the failure time prediction”, Mekhatronika, Avtomatizatsiya, Upravlenie 23(9), 2022, "
    "496–503, doi 10.17587/mau.23.496-503."
)
EXAMPLE = f"The paper's own example: m = {paper.RATE}, σ = {paper.RATE_SD}, limit {paper.LIMIT:g}."
PRINTED_DECIMALS = 2


def report() -> Report:
    checks = paper.life_checks()
    rows = [
        {
            "source": "printed",
            "quantity": f"{percent(check.gamma)} life",
            "printed": check.printed,
            "recomputed": check.recomputed,
            "verdict": verdict(round(check.recomputed, PRINTED_DECIMALS) == check.printed),
            "misprint": check.by_printed_formula,
        }
        for check in checks
    ]
    columns = [
        Column("quantity", "Quantity", "text"),
        Column("printed", "Printed"),
        Column("recomputed", "FleetDash", digits=6),
        Column("verdict", "To the printed digits", "text"),
        Column("misprint", "By the formula as printed"),
    ]
    agreeing = sum(row["verdict"] == "Agrees" for row in rows)
    misprint = (
        f"{EXAMPLE} FleetDash solves eq. 8 for each life. Misprint: the paper's formula for the γ-life has "
        f"Φ⁻¹(1 − γ). That gives {listed([figure(check.by_printed_formula) for check in checks])}, lives that "
        "grow with the confidence. The values that it quotes need Φ⁻¹(γ), which FleetDash uses."
    )
    return Report(
        title="Parameter drift and the γ-percent life of a group",
        answer=f"{agreeing} of the paper's {len(rows)} printed lives are reproduced, once a misprinted sign is mended.",
        citation=CITATION,
        basis="Buryak, Skrynnikov, Khrulin and Shaginova (2022), recomputed by FleetDash.",
        charts=[_figure_1(), *_figure_2(), _figure_3(), *_figure_4(), _figure_5()],
        tables=[ReportTable("values", "Printed against recomputed", columns, rows, misprint)],
        method=PAPER_METHOD,
        tables_first=True,
    )


def _lines(names: list[str], values: FloatArray, width: float = 2.5) -> list[Series]:
    return [Line(name, TIMES, values[:, i], i, STROKES[i], width) for i, name in enumerate(names)]


def _figure_1() -> Chart:
    rate = paper.narrowing().rate[-1]
    reached = paper.LIMIT / rate
    series: list[Series] = [
        Line("Fitted line", [0, 1.1 * reached], [0, 1.1 * paper.LIMIT]),
        Points("Readings", paper.TIMES, paper.READINGS),
        Rule("Limit", "y", paper.LIMIT, "risk", "dash"),
        Rule(f"Reached at {figure(reached)}", "x", reached),
    ]
    return Chart(
        "figure-1", "Figure 1. Readings, line and limit", TIME_AXIS, "Drift x (units of x)", series, OURS, wide=True
    )


def _figure_2() -> list[Chart]:
    law, checks = paper.worked_example(), paper.life_checks()
    density = _lines(["Density"], law.density(TIMES[:, None]))
    lives = Points("80, 90 and 95 % lives", [c.recomputed for c in checks], [1 - c.gamma for c in checks])
    distribution = [*_lines(["Distribution"], law.probability(TIMES[:, None])), lives]
    return [
        Chart("figure-2a", "Figure 2a. Density of the time to the limit", TIME_AXIS, DENSITY_AXIS, density, EXAMPLE),
        Chart(
            "figure-2b", "Figure 2b. Its distribution", TIME_AXIS, CHANCE_AXIS, distribution, EXAMPLE, y_is_chance=True
        ),
    ]


def _figure_3() -> Chart:
    series = _lines([f"{count} readings" for count in paper.READING_COUNTS], paper.narrowing().density(TIMES[:, None]))
    title = "Figure 3. The density narrows with more readings"
    return Chart("figure-3", title, TIME_AXIS, DENSITY_AXIS, series, OURS, x_range=(14, 28), wide=True)


def _figure_4() -> list[Chart]:
    laws = paper.laws(paper.THREE_PARAMETERS)
    names = [f"m = {rate}, σ = {sd}, limit {limit}" for limit, rate, sd in paper.THREE_PARAMETERS]
    each = laws.probability(TIMES[:, None])
    density = _lines(names, laws.density(TIMES[:, None]))
    aircraft = paper.fleet_of([1.0]).probability(TIMES[:, None])[:, 0]
    combined = [*_lines(names, each), Line("The aircraft", TIMES, aircraft, "ink", width=4)]
    return [
        Chart("figure-4a", "Figure 4a. Three parameters", TIME_AXIS, DENSITY_AXIS, density, OURS),
        Chart("figure-4b", "Figure 4b. Their aircraft", TIME_AXIS, CHANCE_AXIS, combined, OURS, y_is_chance=True),
    ]


def _figure_5() -> Chart:
    fleet, gamma = paper.fleet_of(paper.AIRCRAFT_WEAR), 0.9
    each = np.array([fleet.probability(np.full(fleet.count, time)) for time in TIMES])
    lives = gamma_life(fleet.probability, fleet.count, gamma, paper.TIME_SCALE)
    mixed = gamma_life(
        lambda t: fleet.probability(t.repeat(fleet.count)).mean(keepdims=True), 1, gamma, paper.TIME_SCALE
    )
    series = [
        *_lines([f"Aircraft {number}: {figure(life)}" for number, life in enumerate(lives, 1)], each),
        Line(f"Mixture: {figure(mixed[0])}", TIMES, each.mean(axis=1), "ink", width=4),
        Points(f"{percent(gamma)} lives", [*lives, *mixed], np.full(fleet.count + 1, 1 - gamma)),
    ]
    title = f"Figure 5. Three aircraft, their mixture and the {percent(gamma)} lives"
    return Chart("figure-5", title, TIME_AXIS, CHANCE_AXIS, series, OURS, (8, 34), y_is_chance=True, wide=True)
