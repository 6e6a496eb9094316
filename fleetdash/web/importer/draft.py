"""An import in progress: what the reader makes of the readings and their limits, with the choices so far."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from fleetdash.errors import InputError
from fleetdash.tables.cells.names import name_key
from fleetdash.tables.kinds.importing import OpenedFile, find_limit_table, map_readings, to_data_set
from fleetdash.tables.kinds.limits import StatedLimit
from fleetdash.tables.kinds.reading_dates import Dating
from fleetdash.tables.kinds.readings import NO_READINGS, DataSet, Readings
from fleetdash.tables.options import ReadOptions
from fleetdash.web.importer.readings_summary import summary
from fleetdash.web.importer.understood import Understood, sheet_names
from fleetdash.web.importer.uploads import Uploads


@dataclass(frozen=True)
class LimitsDraft(Understood):
    kind: str = "limits"
    stated: Sequence[StatedLimit] = ()


@dataclass(frozen=True)
class Draft(Understood):
    kind: str = "readings"
    data: DataSet | None = None
    limits_error: InputError | None = None  # the readings stand, and limits can still be typed


def read_limits_draft(
    uploads: Uploads, token: str, limits_token: str | None, of_readings: ReadOptions, options: ReadOptions
) -> LimitsDraft:
    """The file of limits, or else the readings' sheet of them. It has no table if there is neither."""
    try:
        opened = uploads.opened(token, of_readings)
    except InputError:
        # The readings' own preview says why.
        return LimitsDraft()
    try:
        file = uploads.file(limits_token) if limits_token else None
        shared = of_readings.model_copy(update={"never_ask": options.never_ask})
        found = find_limit_table(opened, file, shared, options.columns)
    except InputError as error:
        return LimitsDraft().failed(error)
    return LimitsDraft(sentence=found.sentence, stated=found.stated).settled(found.settling) if found else LimitsDraft()


def read_draft(
    uploads: Uploads, token: str, limits: LimitsDraft, options: ReadOptions, earlier: Readings = NO_READINGS
) -> Draft:
    """`earlier` are those of the fleet that the file is added to. They help to settle its conditions and dates."""
    try:
        opened = uploads.opened(token, options)
    except InputError as error:
        return Draft(sheet_names=sheet_names(uploads.file(token)) if options.sheet else (), error=error)
    known = {name_key(condition.name) for condition in earlier.conditions}
    kept = {column.label: "condition" for column in opened.table.columns if name_key(column.name) in known}
    options = options.model_copy(update={"columns": kept | options.columns})
    with_limits = _read(opened, limits.stated, options, earlier)
    if with_limits.error and limits.stated and (without := _read(opened, [], options, earlier)).data:
        return replace(without, limits_error=with_limits.error)
    return with_limits


def _read(opened: OpenedFile, stated: Sequence[StatedLimit], options: ReadOptions, earlier: Readings) -> Draft:
    draft = Draft(table=opened.table, sheet_names=opened.sheet_names)
    try:
        mapping = map_readings(opened, stated, options)
        draft = draft.settled(mapping.settling)
        data = to_data_set(opened, mapping, stated, options, dating=Dating(earlier, asks=True))
    except InputError as error:
        return draft.failed(error)
    return replace(draft, data=data, sentence=summary(data.readings), basis=mapping.sentence, notes=data.notes)
