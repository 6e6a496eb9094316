"""The flags that choose a workspace."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from fleetdash.workspace.store import Workspace

WorkspaceFlag = Annotated[
    Path | None, typer.Option(envvar="FLEETDASH_WORKSPACE", help="The folder in which all is kept.")
]
DatabaseFlag = Annotated[
    str | None, typer.Option(envvar="FLEETDASH_DATABASE_URL", help="A postgresql:// address to keep it at instead.")
]


def open_workspace(folder: Path | None, url: str | None) -> "Workspace":
    # SQLAlchemy is slow to import, and most commands have no use for it.
    from fleetdash.workspace.database import default_folder
    from fleetdash.workspace.store import Workspace

    return Workspace(folder or default_folder(), url)
