"""The programme's second view: one kind of check, by hours, in months."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from fleetdash.analyses.examples import example
from fleetdash.analyses.forecast.use import use_of
from fleetdash.analyses.programme.one_check.scenario import Aircraft
from fleetdash.errors import InputError
from fleetdash.tables.kinds.demo import DEMO_ID, FIRST_DEMO_ID
from fleetdash.tables.kinds.readings import DataSet
from fleetdash.web.forecast_fields import GAMMA, METHOD, RATE_TEST, data_field
from fleetdash.web.form import Field, NumberList, TextField, cell_text
from fleetdash.web.question import Question, Values
from fleetdash.web.site import Site
from fleetdash.web.table_field import TableField
from fleetdash.web.typed_numbers import typed_numbers

DAYS_A_MONTH = 365.25 / 12
# 24 aircraft at about 2 h a day.
DEMO_FIGURES = {
    "hours_per_period": 1450,
    "max_hours_per_aircraft": 90,
    "hangar_slots": 2,
    "check_periods": 1,
    "life_after_check": 1200,
}
NUMBER_KEYS = ("remaining_hours", "next_check_hours", "in_hangar_periods")
AIRCRAFT = TableField(
    "aircraft",
    remark="Hours left replace the forecast, and hours to the next check cap it. Fixed dates are the months in which "
    "a check must begin: 1 is the first.",
    headings=tuple(map(Aircraft.title_of, ("name", *NUMBER_KEYS, "pinned_checks"))),
    text_columns=1,
    may_be_empty=True,
)


class ByPeriod(Field):
    """One figure, or one for each period."""

    def parse(self, text: str) -> float | list[float]:
        numbers = typed_numbers(text, self.name)
        return numbers[0] if len(numbers) == 1 else numbers

    def show(self, value: Any) -> str:
        return NumberList(self.name).show(value) if isinstance(value, list) else cell_text(value)


class InHand(Field):
    def parse(self, text: str) -> Any:
        return "balanced" if text.casefold() == "balanced" else super().parse(text)


def one_check_question(site: Site) -> Question:
    of_one_fleet = (*DEMO_FIGURES, "min_ready", "hours_in_hand", "aircraft", "ready_hours", "start_month")
    fields = [
        replace(data_field(site, *of_one_fleet, none="None: typed below"), half=True),
        replace(GAMMA, half=True, only_with="data"),
        Field("periods", half=True),
        ByPeriod(
            "hours_per_period", remark="It opens on the fleet's recent use, if known.", if_blank="needed", half=True
        ),
        Field("max_hours_per_aircraft", if_blank="needed", half=True),
        ByPeriod("hangar_slots", if_blank="needed", half=True),
        Field("check_periods", if_blank="needed", half=True),
        Field("life_after_check", if_blank="needed", half=True),
        ByPeriod("min_ready", half=True),
        InHand("hours_in_hand", half=True),
        AIRCRAFT,
        Field("ready_hours", advanced=True),
        TextField("start_month", if_blank="next", half=True, advanced=True),
        Field("search_seconds", if_blank="automatic", half=True, advanced=True),
        replace(METHOD, half=True, advanced=True),
        *(replace(each, half=True, only_with="method", only_values=("paper",)) for each in RATE_TEST),
        Field("seed", half=True, advanced=True),
    ]
    return Question(
        "programme",
        fields,
        page="programme",
        to_scenario=_to_scenario,
        from_scenario=_from_scenario,
        wide=True,
        on_example=True,
        fleet_figures=partial(_fleet_figures, site),
    )


def _fleet_figures(site: Site, data_id: str) -> dict[str, str]:
    """An example's figures are for its own fleet alone. Any other is asked for all but its own flying."""
    examples = {DEMO_ID: DEMO_FIGURES, FIRST_DEMO_ID: example("programme")}
    if data_id in examples:
        return {name: cell_text(examples[data_id][name]) for name in DEMO_FIGURES}
    figures = dict.fromkeys(DEMO_FIGURES, "")
    with suppress(InputError):
        figures["hours_per_period"] = _monthly_use(site.workspace.data_sets.get(data_id))
    return figures


def _monthly_use(data: DataSet) -> str:
    """Blank unless every aircraft's use is known: the sum of some would pass for the fleet's."""
    if not data.has_readings or data.readings.time_unit != "h":
        return ""
    hours = float(use_of(data).per_day.sum()) * DAYS_A_MONTH
    return str(round(hours)) if hours >= 1 else ""


def _to_scenario(values: Values) -> Values:
    aircraft = []
    for number, (name, *numbers, pins) in enumerate(
        row[: len(AIRCRAFT.headings)] for row in values.get("aircraft", [])
    ):
        if not name.strip():
            raise InputError(f"Row {number + 1}: name the aircraft.", "aircraft")
        typed = {
            key: AIRCRAFT.number(number, text) for key, text in zip(NUMBER_KEYS, numbers, strict=True) if text.strip()
        }
        aircraft.append({"name": name, **typed, "pinned_checks": typed_numbers(pins, "aircraft")})
    return values | {"aircraft": aircraft}


def _from_scenario(given: Values) -> Values:
    rows = [
        [each["name"], *map(each.get, NUMBER_KEYS), "; ".join(map(str, each.get("pinned_checks", [])))]
        for each in given.get("aircraft", [])
    ]
    return given | {"aircraft": rows or [[""] * len(AIRCRAFT.headings)]}
