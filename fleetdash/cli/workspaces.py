"""The flags that choose a workspace, and its opening. SQLAlchemy is slow to load, so it waits until then."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fleetdash.stopping import orderly_stop

if TYPE_CHECKING:
    from fleetdash.workspace.database import Location
    from fleetdash.workspace.store import Workspace

WorkspaceFlag = Annotated[
    Path | None, typer.Option(envvar="FLEETDASH_WORKSPACE", help="The folder in which all is kept.")
]
DatabaseFlag = Annotated[
    str | None, typer.Option(envvar="FLEETDASH_DATABASE_URL", help="A postgresql:// address to keep it at instead.")
]


def located(folder: Path | None, url: str | None) -> "Location":
    from fleetdash.workspace.database import Location, default_folder

    return Location(folder or default_folder(), url)


@contextmanager
def opened(folder: Path | None, url: str | None, create: bool = False) -> Iterator["Workspace"]:
    from fleetdash.workspace.store import Workspace

    location = located(folder, url)
    if not create:
        location.require_workspace()
    with orderly_stop(), closing(Workspace(location.folder, url)) as workspace:
        yield workspace
