"""What all scenarios share: strict fields, and refusals in plain words."""

from collections.abc import Mapping
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError

from fleetdash.errors import InputError

Model = TypeVar("Model", bound=BaseModel)


class Scenario(BaseModel):
    """All the inputs to one question."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


def validated(model: type[Model], values: Mapping[str, Any]) -> Model:
    """Unset values take their defaults. The first wrong one becomes an InputError that names its field."""
    try:
        return model.model_validate({name: value for name, value in values.items() if value is not None})
    except ValidationError as error:
        first = error.errors()[0]
        field = ".".join(map(str, first["loc"]))
        reason = first["msg"].removeprefix("Value error, ").replace("Input should", "it should")
        raise InputError(f"{field}: {reason}." if field else f"{reason}.", field or None) from None
