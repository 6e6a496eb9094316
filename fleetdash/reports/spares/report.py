"""Spares as a Report: the stock to hold, and when to order."""

from fleetdash.analyses.spares.analysis import PartSpares, Spares
from fleetdash.analyses.spares.scenario import SparesScenario
from fleetdash.analyses.spares.stock import Order
from fleetdash.models.spares.removals import mean_of
from fleetdash.phrases import amount, as_given, chance, counted, date_words, percent
from fleetdash.reports.report import Control, KeyFigure, Point, Report
from fleetdash.reports.spares.charts import spares_charts
from fleetdash.reports.spares.tables import period_table, wear_tables
from fleetdash.reports.spares.words import average, moment, period_words, whole_span

TITLE = "Spares"
# Below this chance that it pays, an age for replacement is not advised.
FAIRLY_SURE = 0.8
METHOD = r"""
**Removals.** A part of age $a$ lasts $u$ more hours with the chance $S(a+u)/S(a)$, where $S$ is the share surviving,
unless its overhaul life comes first. A new part takes its place, and may be removed in turn. The positions' counts are
convolved into the fleet's.

**A part that is thrown away** needs the stock that covers the removals with the chance of the service level. The order
is due one lead time before the spares in hand fall below that chance.

**A part that is repaired** comes back as new after the turnaround. A demand is met from the shelf if fewer parts are in
repair than there are spares, so the stock counts those in repair too. Where removals come at random, the number in
repair is Poisson (Palm's theorem). Otherwise the fleet is simulated, so that peaks of wear-out and overhaul count.

**A fitted law is in doubt,** and the same doubt holds for every part. The fleet's demand is worked out under 144 laws,
and these are mixed by how well each explains the record.

**Planned replacement** at age $T$ costs $\left(c_f (1 - S(T)) + c_p S(T)\right) / \int_0^T S(t)\,dt$ an hour in the
long run, with $c_f$ the cost of a failure and $c_p$ that of a planned replacement.

**Assumptions.** Parts fail independently and age only by flying. Flying goes on when a spare is lacking. Every removal
needs a spare, and none is lost in repair.
"""


def report(result: Spares) -> Report:
    scenario, part = result.scenario, result.part
    if part is None:
        return _wear_alone(result)
    basis = f"{counted(part.installed.total, 'part')}, {part.outlook.words}. Life: {part.life.words}."
    if part.life.lives:
        basis += " The stock allows for the doubt in that fit."
    if scenario.overhaul_hours:
        basis += f" Parts are removed for overhaul at {as_given(scenario.overhaul_hours)} h."
    points = [*_order_points(scenario, part), *_peak_points(scenario, part), *_cost_points(scenario, part)]
    return Report(
        title=TITLE,
        answer=_answer(scenario, part),
        points=[*points, *map(Point, part.assumed)],
        basis=basis,
        figures=_key_figures(scenario, part),
        charts=spares_charts(scenario, part),
        tables=[period_table(scenario, part), *wear_tables(result.wear)],
        caution=" ".join(part.cautions),
        notes=result.notes,
        method=METHOD,
        synthetic=result.synthetic,
    )


def _wear_alone(result: Spares) -> Report:
    wear, ask = result.wear, "For the stock of one part, give its life: a file of removals, a mean time or a law."
    answer, points = ask, []
    if wear and wear.last_day:
        count = average(wear.expected) if wear.rows else "no"
        about = "about " if wear.expected >= 0.01 else ""
        noun = "replacement" if count == "1" else "replacements"
        answer = f"The fleet's wear forecasts imply {about}{count} {noun} by {date_words(wear.last_day)}."
        points = [Point(ask)]
    basis = "The fleet's wear forecasts. No part's life is given."
    return Report(
        TITLE, answer, basis, tables=wear_tables(wear), points=points, notes=result.notes, synthetic=result.synthetic
    )


def _answer(scenario: SparesScenario, part: PartSpares) -> str:
    level, span, spares = percent(scenario.service_level), whole_span(part.outlook), counted(part.stock.needed, "spare")
    if part.stock.shelf:
        return f"To meet {level} of demands at once {span}, own {spares}."
    return f"To be {level} sure {span}, stock {spares}."


def _order_points(scenario: SparesScenario, part: PartSpares) -> list[Point]:
    order, held = part.stock.order, scenario.stock
    if held is None:
        has_lead_time = scenario.lead_time_days is not None or scenario.lead_time_hours is not None
        wanted = "the spares in hand" if has_lead_time else "the spares in hand and the lead time"
        return [Point(f"To learn when to order, give {wanted}.", Control("Give them", "input", subject="stock"))]
    if order is None:
        text = f"You hold {held:,}, which is enough {whole_span(part.outlook)}."
        if not part.stock.shelf and (scenario.lead_time_days or scenario.lead_time_hours):
            # What is needed just afterwards may have to be ordered today.
            text += " To learn when to order for the time after that, look further ahead."
        return [Point(text)]
    more, lasting = f"{order.quantity:,} more", _lasting(scenario, part, order)
    if order.by is None:
        control = Control("Give it", "input", subject="lead_time_days" if part.outlook.start else "lead_time_hours")
        return [Point(f"You need {more}: {lasting}. For the time to order, give the lead time.", control)]
    if order.by > 0:
        when = (
            f"by {moment(part.outlook, order.by)}" if part.outlook.start else f"within {moment(part.outlook, order.by)}"
        )
        return [Point(f"Order {more} {when}: {lasting}.")]
    text = f"Order {more} now: {lasting}."
    if order.chance_until_delivery is not None:
        until = chance(order.chance_until_delivery, scenario.service_level)
        text += f" The chance of lasting until delivery is {until}."
    return [Point(text, risk="warning")]


def _lasting(scenario: SparesScenario, part: PartSpares, order: Order) -> str:
    held, level = f"with {scenario.stock:,} in hand", percent(scenario.service_level)
    if not order.lasts_until:
        return f"{held}, you are below {level} from the start"
    word = "until" if part.outlook.start else "for"
    return f"{held}, you keep to {level} {word} {moment(part.outlook, order.lasts_until)}"


def _peak_points(scenario: SparesScenario, part: PartSpares) -> list[Point]:
    stock = part.stock
    if stock.shelf is None:
        return []
    points = [Point("The spares to own include those that are away for repair.")]
    if (peak := stock.peak).stock > stock.needed:
        when, level = period_words(part.outlook, peak), percent(scenario.service_level)
        points.insert(0, Point(f"Removals peak in {when}. To meet {level} even then, own {peak.stock:,}."))
    return points


def _cost_points(scenario: SparesScenario, part: PartSpares) -> list[Point]:
    found = part.replacement
    if found is None:
        if scenario.replacement_cost is None:
            return []
        control = Control("Give it", "input", subject="planned_replacement_cost")
        return [Point("For the best age at which to replace parts, give the planned cost too.", control)]
    sooner = "before their overhaul life" if scenario.overhaul_hours else "before they fail"
    if found.best_age is None:
        return [Point(f"Replacing parts {sooner} does not pay at any age.")]
    saving = f"{chance(found.saving)} of the cost"
    text = f"Replacing parts at about {amount(found.best_age, 'h', 2)} would save {saving} in the long run"
    pays = f"pays with a chance of {chance(found.chance_pays)}"
    if part.life.lives and (found.chance_pays or 0) < FAIRLY_SURE:
        return [Point(f"{text}, but the record is too thin to advise it: it {pays}.")]
    if part.life.lives:
        text += f", and {pays}"
    return [Point(f"{text}.{_planned_words(part)}")]


def _planned_words(part: PartSpares) -> str:
    planned = part.planned
    if planned is None:
        return ""
    words = f" It would take a stock of {planned.needed:,}"
    if part.stock.shelf:
        words = f" It would bring about {average(planned.expected)} removals"
    if planned.past_age:
        words += f", counting {counted(planned.past_age, 'part')} already past that age"
    return f"{words}."


def _key_figures(scenario: SparesScenario, part: PartSpares) -> list[KeyFigure]:
    stock, level, held = part.stock, scenario.service_level, scenario.stock
    reached = chance(stock.chance_with(stock.needed), level)
    detail = f"meet {reached} of demands" if stock.shelf else f"enough with a chance of {reached}"
    doubt = "allowing for doubt in the fit" if part.life.lives else "on average"
    figures = [
        KeyFigure("Spares to stock", f"{stock.needed:,}", detail),
        KeyFigure("Expected removals", average(mean_of(stock.demand)), doubt),
    ]
    if held is not None:
        label = f"Chance that {counted(held, 'spare is', 'spares are')} enough"
        if stock.shelf:
            label = f"Demands met with {counted(held, 'spare')}"
        value = chance(stock.chance_with(held), level)
        figures.append(KeyFigure(label, value, f"you asked for {percent(level)}", "warning" if stock.order else None))
    if (order := stock.order) and order.by is not None:
        label = "Order by" if part.outlook.start or order.by <= 0 else "Order within"
        value = moment(part.outlook, order.by) if order.by > 0 else "Now"
        figures.append(KeyFigure(label, value, f"{order.quantity:,} more", None if order.by > 0 else "warning"))
    return figures
