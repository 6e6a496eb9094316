"""All that each check includes, at any depth, and also through checks that the aircraft lacks."""

from collections.abc import Mapping, Sequence

from fleetdash.analyses.programme.many_checks.drafts import DraftTail, Notes
from fleetdash.analyses.programme.many_checks.scenario import Check
from fleetdash.phrases import quoted
from fleetdash.tables.cells.names import name_key

Graph = Mapping[str, frozenset[str]]


def settle_includes(tails: Sequence[DraftTail], checks: Sequence[Check], notes: Notes) -> None:
    """Leaves each item's `includes` as the names of its own aircraft's items."""
    names = {key: item.check for tail in tails for key, item in tail.items.items()}
    names |= {name_key(check.name): check.name for check in checks}
    stated = {key: item.includes for tail in tails for key, item in tail.items.items() if item.includes}
    stated |= {name_key(check.name): tuple(check.includes) for check in checks if check.includes is not None}
    general = {key: frozenset(map(name_key, includes)) for key, includes in stated.items() if includes}
    closures: dict[frozenset[tuple[str, frozenset[str]]], Graph] = {}
    for tail in tails:
        graph = {key: inner for key, inner in general.items() if key not in tail.items}
        for key, item in tail.items.items():
            if item.includes:
                graph[key] = frozenset(map(name_key, item.includes))
            for name in item.includes:
                if name_key(name) not in names:
                    notes.warn("There is no such check to include: ", f"{quoted(name)} in {item.check}", ".")
        if (shape := frozenset(graph.items())) not in closures:
            closures[shape] = _closure(_without_rings(graph, names, notes))
        for key, item in tail.items.items():
            inner = closures[shape].get(key, frozenset())
            item.includes = tuple(tail.items[each].check for each in sorted(inner) if each in tail.items)


def _without_rings(graph: Graph, names: Mapping[str, str], notes: Notes) -> Graph:
    """Which check of a ring is the greater cannot be told, and a small one must never reset a large one."""
    reach = _closure(graph)
    for key in sorted(graph):
        if key in graph[key]:
            notes.warn("A check cannot include itself, so that is ignored for ", quoted(names[key]), ".")
        if any(key in reach.get(other, ()) for other in graph[key] - {key}):
            closing = ". Each is planned as if it did not include the others. Mend their includes."
            notes.warn("These checks include themselves, by way of one another: ", quoted(names[key]), closing)
    return {key: frozenset(each for each in inner if key not in reach.get(each, ())) for key, inner in graph.items()}


def _closure(graph: Graph) -> Graph:
    reach = {}
    for key, inner in graph.items():
        found, waiting = set(inner), list(inner)
        while waiting:
            further = graph.get(waiting.pop(), frozenset()) - found
            found |= further
            waiting += further
        reach[key] = frozenset(found)
    return reach
