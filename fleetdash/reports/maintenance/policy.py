"""The choice of action as a Report."""

import numpy as np

from fleetdash.analyses.json_values import strict_json
from fleetdash.analyses.maintenance.policy import PolicyChoice, PolicyRule
from fleetdash.arrays import sample
from fleetdash.phrases import NO_VALUE, amount, as_given, counted, figure, percent
from fleetdash.reports.chart import STROKES, Chart, Edge, Line, Network, Node, Rule, Series, Tiles
from fleetdash.reports.report import Column, KeyFigure, Point, Report, ReportTable

MOST_LINES = 6
MOST_EDGES = 120
MOST_TILE_COLUMNS = 100
# A policy that takes more characters than this to say is left to the table.
LONGEST_POLICY = 70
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
    unit, strategy = scenario.cost_unit, result.strategy_names[cheapest]
    share = f"{figure(100 * saving / fixed[cheapest], 2)} %" if saving else ""
    comparison = f"{figure(saving, 2)} less than" if saving else "the same as"
    cost = Point(
        f"Over {as_given(scenario.horizon_hours)} h, a unit that is {scenario.states[start]} today costs about "
        f"{amount(best, unit, 3)}: {comparison} with the cheapest strategy that never changes, “{strategy}”."
    )
    basis = f"{counted(len(scenario.states), 'state')}, inspected every {as_given(scenario.step_hours)} h"
    if scenario.discount_per_step:
        basis += f", with costs discounted by {percent(scenario.discount_per_step)} each time"
    return Report(
        title="Choice of action",
        answer=f"Best policy: {_policy_words(result)}." + (f" It saves {share}." if saving else ""),
        points=[cost],
        basis=f"{basis}.",
        figures=[
            KeyFigure("Cost of the best policy", figure(best, 3), unit),
            KeyFigure("Cheapest fixed strategy", figure(fixed[cheapest], 3), f"{unit}: {strategy}"),
            KeyFigure("Saving", figure(saving, 2), f"{unit}, or {share}" if saving else unit),
            _break_even(result),
        ],
        charts=[_policy_map(result), cost_chart(result), _graph(result)],
        tables=[_rule_table(result), _cost_table(result)],
        tables_first=True,
        script_table_key="costs",
        caution=_caution(result),
        notes=result.warnings,
        method=METHOD,
    )


def _rules_in_order(result: PolicyChoice, state: str) -> list[PolicyRule]:
    """From today to the horizon."""
    return [rule for rule in reversed(result.rules) if rule.state == state]


def _changes_with_time(result: PolicyChoice) -> bool:
    return len(result.rules) > len(result.scenario.states)


def _policy_words(result: PolicyChoice) -> str:
    """It names only the states in which there is a choice."""
    scenario = result.scenario
    options = [action.state for action in scenario.actions]
    choices = [_rules_in_order(result, state) for state in scenario.states if options.count(state) > 1]
    if not choices:
        return "there is only one, as each state has one action"
    words = ", ".join(f"{rules[0].action} if {rules[0].state}" for rules in choices)
    if len(words) > LONGEST_POLICY:
        now = _rules_in_order(result, scenario.states[result.start])[0]
        return f"{now.action} today, as it is {now.state}; then follow the table"
    if not _changes_with_time(result):
        return words
    if len(choices) > 1 or len(choices[0]) > 2:
        return f"for now, {words}; later, follow the table"
    last = choices[0][-1]
    when = f"in the last {as_given(last.to_hours_left)} h" if last.to_hours_left else "at the last inspection"
    return f"{words}, but {last.action} {when}"


def _caution(result: PolicyChoice) -> str:
    return (
        f"Only cost is weighed, not safety. Nothing after {as_given(result.scenario.horizon_hours)} h counts, "
        "so if the unit flies on, plan for longer."
    )


def _break_even(result: PolicyChoice) -> KeyFigure:
    if not result.break_even:
        return KeyFigure("Fixed strategies break even", NO_VALUE, "one is cheapest throughout")
    last = result.break_even[-1]
    span = f"{figure(last.hours - result.scenario.step_hours)}–{amount(last.hours, 'h')}"
    return KeyFigure("Fixed strategies break even", span, f"then “{last.after}” is cheapest")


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
        series.append(Rule(f"Break-even near {amount(crossing, 'h', 2)}", "x", crossing))
    caption = f"One unit, starting {result.scenario.states[result.start]}."
    caption += f" The {MOST_LINES} cheapest strategies are drawn." * (len(drawn) < costs.shape[1])
    y_label = f"Expected cost ({result.scenario.cost_unit})"
    return Chart("cost", "What each strategy costs", "Hours planned for", y_label, series, caption, wide=True)


def _policy_map(result: PolicyChoice) -> Chart:
    at = sample(len(result.hours), MOST_TILE_COLUMNS)
    names = np.array([action.name for action in result.scenario.actions], dtype=object)[result.choices[at].T]
    tiles = Tiles(result.hours[at], result.scenario.states, names.tolist())
    caption = "The table of the best policy gives the exact hours at which the action changes."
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
    named += [("Best policy", result.optimal_cost[-1]), ("Saving on the cheapest fixed strategy", result.saving)]
    rows = [{"strategy": name, **dict(zip(keys, costs, strict=True))} for name, costs in named]
    columns = [
        Column(key, f"If {state} today", digits=3) for key, state in zip(keys, result.scenario.states, strict=True)
    ]
    title = f"Expected cost over {amount(result.scenario.horizon_hours, 'h')} ({result.scenario.cost_unit})"
    return ReportTable("costs", title, [Column("strategy", "Strategy", "text"), *columns], strict_json(rows))


def _inspections(rule: PolicyRule, horizon: float) -> str:
    """Those at which the rule holds, in hours from now."""
    first, last = (figure(horizon - left, 9) for left in (rule.to_hours_left, rule.from_hours_left))
    if first == last:
        return "Today" if first == "0" else f"At {first} h"
    if first != "0":
        return f"From {first} to {last} h"
    return f"From today to {last} h" if rule.from_hours_left else "Always"


def _rule_table(result: PolicyChoice) -> ReportTable:
    columns = [
        Column("state", "If the unit is found", "text"),
        Column("when", "At which inspections", "text"),
        Column("action", "Do this", "text"),
        Column("from_hours_left", "Least time left (h)", digits=6, download_only=True),
        Column("to_hours_left", "Most time left (h)", digits=6, download_only=True),
    ]
    rows = [
        strict_json(rule) | {"when": _inspections(rule, result.scenario.horizon_hours)}
        for state in result.scenario.states
        for rule in _rules_in_order(result, state)
    ]
    return ReportTable("policy", "The best policy", columns, rows, "Hours are flying hours from today.")
