"""The commands that run and look after a server. Each imports what it needs: Dash and SQLAlchemy are slow to load."""

from pathlib import Path
from typing import Annotated

import typer


def serve(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")] = 8050,
    workspace: Annotated[Path | None, typer.Option(help="The folder in which uploads are kept.")] = None,
    browser: Annotated[bool, typer.Option(help="Open the dashboard in a browser.")] = True,
) -> None:
    """Serve the dashboard. This is what `fleetdash` alone does."""
    from fleetdash.web.server import run_server

    run_server(host, port, workspace, browser)
