"""An import in progress: what the page has chosen so far, and what the reader makes of it."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Self, cast

from fleetdash.errors import InputError
from fleetdash.tables.cells.names import name_key
from fleetdash.tables.columns.header import SheetColumn
from fleetdash.tables.columns.settling import ColumnQuestion
from fleetdash.tables.kinds.importing import OpenedFile, find_limits, map_readings, to_data_set
from fleetdash.tables.kinds.limits import StatedLimit
from fleetdash.tables.kinds.readings import DataSet
from fleetdash.tables.options import ReadOptions, Role, Shape
from fleetdash.tables.table import read_sheets
from fleetdash.web.importer.uploads import Uploads

_SHARED_ROLES = ("value", "group", "condition", "ignore")


@dataclass(frozen=True)
class Draft:
    """As much as could be understood before `error`, if there was one."""

    sheet_names: tuple[str, ...] = ()
    opened: OpenedFile | None = None
    roles: dict[SheetColumn, Role] = field(default_factory=dict)
    shape: Shape | None = None
    data: DataSet | None = None
    error: InputError | None = None
    limits_error: InputError | None = None  # the readings stand, and limits can still be typed

    def failed(self, error: InputError) -> Self:
        roles = error.settling.roles if isinstance(error, ColumnQuestion) else self.roles
        return replace(self, error=error, roles=cast(dict[SheetColumn, Role], roles))


def read_draft(
    uploads: Uploads, token: str, limits_token: str | None, options: ReadOptions, conditions: Sequence[str] = ()
) -> Draft:
    """`conditions` names those of the data set that the file is added to. Their columns keep that role."""
    try:
        opened = uploads.opened(token, options)
    except InputError as error:
        return Draft(_sheet_names(uploads, token) if options.sheet else (), error=error)
    draft = Draft(opened.sheet_names, opened)
    known = set(map(name_key, conditions))
    kept = {column.label: "condition" for column in opened.table.columns if name_key(column.name) in known}
    options = options.model_copy(update={"columns": kept | options.columns})
    try:
        stated = find_limits(opened, uploads.file(limits_token) if limits_token else None, options)
    except InputError as error:
        return replace(_read(draft, opened, [], options), limits_error=error)
    with_limits = _read(draft, opened, stated, options)
    if with_limits.error and stated and (without := _read(draft, opened, [], options)).data:
        return replace(without, limits_error=with_limits.error)
    return with_limits


def with_role(chosen: dict[str, Role], shown: dict[str, Role], label: str, role: Role) -> dict[str, Role]:
    """The corrections after one more. A second value column joins the first; a second time column replaces it."""
    if role in _SHARED_ROLES and not (
        role == "value" and "parameter" in shown.values() and "aircraft" in shown.values()
    ):
        others = {name: given for name, given in shown.items() if given == role != "ignore"}
        return chosen | others | {label: role}
    return {name: given for name, given in chosen.items() if given != role} | {label: role}


def _read(draft: Draft, opened: OpenedFile, stated: list[StatedLimit], options: ReadOptions) -> Draft:
    try:
        mapping = map_readings(opened, stated, options)
        draft = replace(draft, roles=mapping.roles, shape=mapping.shape)
        return replace(draft, data=to_data_set(opened, mapping, stated, options))
    except InputError as error:
        return draft.failed(error)


def _sheet_names(uploads: Uploads, token: str) -> tuple[str, ...]:
    try:
        return tuple(sheet.name for sheet in read_sheets(uploads.file(token), ReadOptions()))
    except InputError:
        return ()
