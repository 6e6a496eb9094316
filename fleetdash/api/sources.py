"""Paths and DataFrames, as the sources that the reader takes."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from fleetdash.errors import InputError
from fleetdash.tables import sizes
from fleetdash.tables.formats.data_frames import read_frame
from fleetdash.tables.table import SourceFile, SourceSheet

if TYPE_CHECKING:
    from fleetdash.workspace.store import Workspace

PathOrFrame = str | os.PathLike[str] | pd.DataFrame


def source_of(given: PathOrFrame, key: str) -> SourceFile:
    """`key` is the argument that it was given for, which stands in for a DataFrame's name."""
    if isinstance(given, pd.DataFrame):
        return SourceSheet(key, b"", read_frame(given))
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"{key}: it must be a path or a DataFrame, not a {type(given).__name__}.", key)
    return read_file(Path(given))


def read_file(path: Path) -> SourceFile:
    try:
        path = path.expanduser()
        sizes.check_bytes(path.stat().st_size)
        with path.open("rb") as file:
            return SourceFile(path.name, file.read(sizes.MAX_BYTES + 1))
    except InputError:
        raise
    except (OSError, RuntimeError, ValueError) as error:
        raise InputError(f"Cannot read {path}: {getattr(error, 'strerror', error)}.") from None


def open_workspace(folder: Path | None, url: str | None) -> "Workspace":
    """One that exists: a question has no reason to create one."""
    # SQLAlchemy is slow to import, and most commands have no use for it.
    from fleetdash.workspace.database import Location, default_folder
    from fleetdash.workspace.store import Workspace

    location = Location(folder or default_folder(), url)
    location.require_workspace()
    return Workspace(location.folder, url)
