"""The flags that choose a workspace."""

from pathlib import Path
from typing import Annotated

import typer

WorkspaceFlag = Annotated[
    Path | None, typer.Option(envvar="FLEETDASH_WORKSPACE", help="The folder in which all is kept.")
]
DatabaseFlag = Annotated[
    str | None, typer.Option(envvar="FLEETDASH_DATABASE_URL", help="A postgresql:// address to keep it at instead.")
]
