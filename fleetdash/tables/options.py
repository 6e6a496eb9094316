"""Corrections to what the reader would decide by itself."""

import codecs
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field, field_validator

Role = Literal[
    "aircraft",
    "time",
    "date",
    "parameter",
    "value",
    "unit",
    "group",
    "condition",
    "event",
    "nominal",
    "lower",
    "upper",
    "limit",
    "ignore",
]
Shape = Literal["rows", "parameter-columns", "aircraft-columns"]
DecimalMark = Literal["point", "comma"]
DateOrder = Literal["day-first", "month-first"]
Separator = Literal["comma", "semicolon", "tab", "bar", "space"]

SHAPE_WORDS: dict[Shape, str] = {
    "rows": "a row per reading",
    "parameter-columns": "a column per parameter",
    "aircraft-columns": "a column per aircraft",
}


class ReadOptions(BaseModel):
    """Whatever is left unset is worked out from the file."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    sheet: str | None = Field(None, description="The workbook's sheet to read")
    header_row: int | None = Field(None, ge=0, description="The row of column names; 0 if there is none")
    encoding: str | None = Field(None, description="A text file's encoding, such as cp1251")
    separator: Separator | None = None
    decimal: DecimalMark | None = None
    date_order: DateOrder | None = Field(None, description="How to read 01/02/2024, if its column does not show")
    shape: Shape | None = None
    time_unit: str | None = Field(None, max_length=30, description="The time column's unit, such as cycles")
    columns: dict[str, str] = Field(default_factory=dict, description="Roles, by a column's name or letter")
    failed_values: tuple[str, ...] | None = Field(None, description="The entries of a status that mean a failure")
    never_ask: bool = Field(False, description="Warn of a doubt and go on, for a file stored before it could be asked")

    def __hash__(self) -> int:
        return hash(self.model_dump_json())

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        try:
            if name is not None:
                "a".encode(name)
        except LookupError:
            raise ValueError(f"there is no encoding named {name}; try utf-8, cp1251 or cp1252") from None
        return name and codecs.lookup(name).name
