"""The choice of action as a Report."""

import numpy as np

from fleetdash.analyses.json_values import strict_json
from fleetdash.analyses.maintenance.policy import PolicyChoice
from fleetdash.arrays import sample
from fleetdash.phrases import NO_VALUE, amount, counted, figure, percent
from fleetdash.reports.chart import STROKES, Chart, Edge, Line, Network, Node, Rule, Series, Tiles
from fleetdash.reports.report import Column, KeyFigure, Report, ReportTable

MOST_LINES = 6
MOST_EDGES = 120
MOST_TILE_COLUMNS = 100
SOURCE = """
**Source.** Chinyuchin and Solov'ev, *Civil Aviation High Technologies* 23(1), 2020,
doi 10.26467/2079-0619-2020-23-1-71-83.
"""
METHOD = (
    r"""
**The model.** At each inspection the unit is in one state, and one of that state's actions is taken and paid for.
The action's probabilities give the state one step later. With $n$ steps left and a discount factor $d$,

$$
v_i(n) = c + d \sum_j p_{ij}\, v_j(n - 1), \qquad v_i(0) = c.
$$

A fixed strategy always takes the same action in a state. The best policy takes whichever makes $v_i(n)$ least, so it
depends on the time left.

**A difference from the paper.** The paper books an action's cost on arrival in a state. Minimising that way takes an
adjustment without paying for it, so here an action is charged when it is taken.

**Assumptions.** The probabilities do not change with age. Inspections fall now, after each step, and at the horizon.
Nothing after the horizon counts, so the best policy leaves damage unrepaired near the end: choose a horizon that
covers the unit's remaining service. Only cost is weighed, not safety.
"""
    + SOURCE
)


def report(result: PolicyChoice) -> Report:
    scenario, start = result.scenario, result.start
    fixed = result.strategy_cost[-1, :, start]
    cheapest, best, saving = int(fixed.argmin()), result.optimal_cost[-1, start], result.saving[start]
    unit, horizon = scenario.cost_unit, amount(scenario.horizon_hours, "h")
    comparison = f"{figure(saving)} less than" if saving else "the same as"
    discount = f", discounted by {percent(scenario.discount_per_step)} a step" * bool(scenario.discount_per_step)
    return Report(
        title="Choice of action",
        answer=f"Starting {scenario.states[start]}, {horizon} cost {amount(best, unit)} at best: {comparison} the "
        f"cheapest fixed strategy, “{result.strategy_names[cheapest]}”.",
        basis=f"{counted(len(scenario.states), 'state')}, steps of {amount(scenario.step_hours, 'h')}{discount}.",
        figures=[
            KeyFigure("Best policy", figure(best), unit),
            KeyFigure("Cheapest fixed strategy", figure(fixed[cheapest]), result.strategy_names[cheapest]),
            KeyFigure(
                "Saving", figure(saving), f"{figure(100 * saving / fixed[cheapest], 3)} % of that" if saving else unit
            ),
            _break_even(result),
        ],
        charts=[cost_chart(result), _policy_map(result), _graph(result)],
        tables=[_cost_table(result), _rule_table(result)],
        notes=result.warnings,
        method=METHOD,
    )


def _break_even(result: PolicyChoice) -> KeyFigure:
    if not result.break_even:
        return KeyFigure("Break-even", NO_VALUE, "the same strategy leads throughout")
    last = result.break_even[-1]
    span = f"{figure(last.hours - result.scenario.step_hours)}–{amount(last.hours, 'h')}"
    return KeyFigure("Break-even", span, f"beyond it, “{last.after}” leads")


def cost_chart(result: PolicyChoice) -> Chart:
    costs, at = result.strategy_cost[:, :, result.start], sample(len(result.hours))
    drawn = np.sort(np.argsort(costs[-1], kind="stable")[:MOST_LINES])
    series: list[Series] = [
        Line(result.strategy_names[each], result.hours[at], costs[at, each], i, STROKES[i % len(STROKES)])
        for i, each in enumerate(drawn)
    ]
    series.append(Line("Best policy", result.hours[at], result.optimal_cost[at, result.start], "ink", width=3.5))
    for change in result.break_even[-2:]:
        step = round(change.hours / result.scenario.step_hours)
        before, after = (result.strategy_names.index(name) for name in (change.before, change.after))
        gaps = costs[step - 1 : step + 1, before] - costs[step - 1 : step + 1, after]
        crossing = float(np.interp(0, gaps, result.hours[step - 1 : step + 1]))
        series.append(Rule(f"Break-even near {amount(float(f'{crossing:.3g}'), 'h')}", "x", crossing))
    caption = f"One unit, starting {result.scenario.states[result.start]}."
    caption += f" The {MOST_LINES} cheapest strategies are drawn." * (len(drawn) < costs.shape[1])
    y_label = f"Expected cost ({result.scenario.cost_unit})"
    return Chart("cost", "Cost against the horizon", "Horizon (h)", y_label, series, caption, wide=True)


def _policy_map(result: PolicyChoice) -> Chart:
    at = sample(len(result.hours), MOST_TILE_COLUMNS)
    names = np.array([action.name for action in result.scenario.actions], dtype=object)[result.choices[at].T]
    tiles = Tiles(result.hours[at], result.scenario.states, names.tolist())
    caption = "The table below gives the exact hours at which the action changes."
    return Chart("policy", "The best action, by state and time left", "Time left (h)", "", [tiles], caption, wide=True)


def _graph(result: PolicyChoice) -> Chart:
    states, actions, unit = result.scenario.states, result.scenario.actions, result.scenario.cost_unit
    order = np.argsort(result.actions.state, kind="stable").tolist()
    nodes = [Node(state, x, (row + 0.5) / len(states)) for x in (0.06, 0.94) for row, state in enumerate(states)]
    nodes += [
        Node(f"{actions[each].name}: {figure(actions[each].cost)}", 0.36, (row + 0.5) / len(order), is_action=True)
        for row, each in enumerate(order)
    ]
    first_action = 2 * len(states)
    choices = [Edge(int(result.actions.state[each]), first_action + row) for row, each in enumerate(order)]
    moves = [
        Edge(first_action + row, len(states) + state, figure(chance, 3), chance)
        for row, each in enumerate(order)
        for state, chance in enumerate(result.actions.next[each].tolist())
        if chance
    ]
    caption = f"From the state found, through an action and its cost in {unit}, to the chance of each next state."
    caption += f" The {MOST_EDGES} likeliest moves are drawn." * (len(moves) > MOST_EDGES)
    network = Network(nodes, [*choices, *sorted(moves, key=lambda edge: -edge.weight)[:MOST_EDGES]], len(order))
    return Chart("graph", "States and actions", "", "", [network], caption, wide=True)


def _cost_table(result: PolicyChoice) -> ReportTable:
    keys = [f"state{number}" for number in range(len(result.scenario.states))]
    named = [*zip(result.strategy_names, result.strategy_cost[-1], strict=True)]
    named += [("Best policy", result.optimal_cost[-1]), ("Saving on the cheapest fixed", result.saving)]
    rows = [{"strategy": name, **dict(zip(keys, costs, strict=True))} for name, costs in named]
    columns = [Column(key, f"Starting {state}") for key, state in zip(keys, result.scenario.states, strict=True)]
    title = f"Expected cost of {amount(result.scenario.horizon_hours, 'h')} ({result.scenario.cost_unit})"
    return ReportTable("costs", title, [Column("strategy", "Strategy", "text"), *columns], strict_json(rows))


def _rule_table(result: PolicyChoice) -> ReportTable:
    columns = [
        Column("state", "When found", "text"),
        Column("from_hours_left", "With time left from (h)", digits=6),
        Column("to_hours_left", "To (h)", digits=6),
        Column("action", "Best action", "text"),
    ]
    return ReportTable("policy", "The best policy", columns, strict_json(result.rules))
