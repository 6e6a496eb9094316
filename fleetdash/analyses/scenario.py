"""What all scenarios share: strict fields, and refusals in plain words."""

import datetime
import difflib
import math
from collections.abc import Mapping, Sequence
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from fleetdash.errors import InputError
from fleetdash.phrases import as_given, figure, quoted
from fleetdash.tables.cells.names import clean_text

Model = TypeVar("Model", bound=BaseModel)
DEFAULT_GAMMA = 0.9
HIGHEST_SHARE = 0.999999
# A row of printed probabilities may miss 1 by this much, and is then scaled to it.
ROUNDING = 0.002


def _is_share(value: float) -> float:
    if not round(1 - HIGHEST_SHARE, 9) <= value <= HIGHEST_SHARE:
        raise ValueError(f"it must lie between 0 and 1, such as 0.9 for 90 %, and not be above {HIGHEST_SHARE}")
    return value


def _is_no_flag(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("it must be a number")
    return value


def _is_name(name: str) -> str:
    if not 0 < len(cleaned := clean_text(name)) <= 80:
        raise ValueError("a name must have 1 to 80 characters")
    return cleaned


def _date(given: Any) -> Any:
    if isinstance(given, datetime.datetime):
        given = given.date()
    try:
        date = given if isinstance(given, datetime.date) else datetime.date.fromisoformat(str(given).strip())
    except ValueError:
        raise ValueError("it must be a date, such as 2027-01-31") from None
    if not 1950 <= date.year < 2200:
        raise ValueError("it must be a date from 1950 to 2199")
    return date


Number = Annotated[float, BeforeValidator(_is_no_flag)]
Whole = Annotated[int, BeforeValidator(_is_no_flag)]
Seed = Annotated[Whole, Field(ge=0, le=2**63)]
Share = Annotated[Number, AfterValidator(_is_share)]
Probability = Annotated[Number, Field(ge=0, le=1)]
Amount = Annotated[Number, Field(ge=0, le=1e12)]
Positive = Annotated[Number, Field(gt=0, ge=1e-9, le=1e12)]
Name = Annotated[str, AfterValidator(_is_name)]
Today = Annotated[datetime.date, BeforeValidator(_date)]


class Scenario(BaseModel):
    """All the inputs to one question. A field's title and description are its label and hint wherever it is shown."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    @classmethod
    def title_of(cls, key: str) -> str:
        """A key that is one word can stand as its own title."""
        if title := cls.model_fields[key].title:
            return title
        if not key.isalpha():
            raise LookupError(f"{cls.__name__}.{key} needs a title.")
        return key.capitalize()

    @classmethod
    def hint_of(cls, key: str) -> str:
        description = cls.model_fields[key].description
        return f"{description}." if description else ""


def validated(model: type[Model], values: Mapping[str, Any]) -> Model:
    """Unset values take their defaults. The first wrong one becomes an InputError that names its field."""
    try:
        return model.model_validate({name: value for name, value in values.items() if value is not None})
    except ValidationError as error:
        # A misspelled key explains a missing one, so it is named first.
        first = min(error.errors(), key=lambda each: each["type"] != "extra_forbidden")
        if isinstance(cause := first.get("ctx", {}).get("error"), InputError):
            raise cause from None
        steps = [step for step in first["loc"] if not str(step).startswith("<")]
        numbered = iter(("row", "entry"))
        place = ", ".join(f"{next(numbered, 'entry')} {step + 1}" if isinstance(step, int) else step for step in steps)
        raise InputError(f"{place}: {_reason(first, model)}.", str(steps[0]) if steps else None) from None


def refusal(field: str, reason: str) -> InputError:
    return InputError(f"{field}: {reason}.", field)


def whole_steps(field: str, hours: float, step_hours: float, most: int) -> int:
    steps = hours / step_hours
    if steps > most + 0.5:
        raise refusal(field, f"that is {figure(steps)} steps, and the limit is {most:,}. Lengthen the step")
    if round(steps) < 1 or not math.isclose(steps, round(steps), rel_tol=1e-9):
        nearest = " or ".join(as_given(n * step_hours) for n in (math.floor(steps), math.ceil(steps)) if n)
        raise refusal(
            field, f"{as_given(hours)} h is not a whole number of {as_given(step_hours)} h steps. Try {nearest}"
        )
    return round(steps)


def summing_to_one(field: str, row_name: str, probabilities: Sequence[float]) -> list[float]:
    total = math.fsum(probabilities)
    if abs(total - 1) > ROUNDING + 1e-12:
        raise refusal(field, f"the probabilities of {row_name} sum to {figure(total, 6)}, and must sum to 1")
    return [probability / total for probability in probabilities]


def _reason(error: Mapping[str, Any], model: type[BaseModel]) -> str:
    if error["type"] == "missing":
        return "it is needed"
    if error["type"] == "extra_forbidden":
        alike = difflib.get_close_matches(str(error["loc"][-1]), model.model_fields, n=1)
        return "there is no such key" + (f"; did you mean {alike[0]}" if alike else "")
    if error["type"] == "too_long":
        return f"there are more than the limit of {error['ctx']['max_length']:,} entries"
    if error["type"] == "too_short":
        return f"it needs {error['ctx']['min_length']} or more entries"
    reason = error["msg"].removeprefix("Value error, ").replace("Input should", "it should").partition(", unable")[0]
    given = error["input"]
    if error["type"] == "value_error" or not isinstance(given, str | int | float):
        return reason
    return (
        f"{reason}, not {quoted(given) if isinstance(given, str) else as_given(given) if abs(given) < 1e99 else 'that'}"
    )
