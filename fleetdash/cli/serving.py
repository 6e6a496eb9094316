"""The commands that run and look after a server. Each imports what it needs: Dash and SQLAlchemy are slow to load."""

from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated, Any

import typer

from fleetdash.api.sources import open_workspace
from fleetdash.cli.workspaces import DatabaseFlag, WorkspaceFlag
from fleetdash.errors import InputError


def _sharing(name: str, help: str, *flags: str) -> Any:
    return typer.Option(*flags, envvar=f"FLEETDASH_{name}", help=help, rich_help_panel="Sharing", show_default=False)


def serve(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")] = 8050,
    workspace: WorkspaceFlag = None,
    database_url: DatabaseFlag = None,
    browser: Annotated[bool, typer.Option(help="Open the dashboard in a browser.")] = True,
    prefix: Annotated[str, _sharing("PREFIX", "A path to serve under, such as /fleet/.")] = "/",
    allow_host: Annotated[list[str] | None, _sharing("ALLOW_HOST", "A name that people reach the server by.")] = None,
    user_header: Annotated[str | None, _sharing("USER_HEADER", "The header in which a proxy names the user.")] = None,
    trusted_proxy: Annotated[
        list[str] | None, _sharing("TRUSTED_PROXY", "The proxy's address, if not loopback.")
    ] = None,
    is_open: Annotated[bool, _sharing("OPEN", "No sign-in: anyone who can reach it is a planner.", "--open")] = False,
) -> None:
    """Serve the dashboard. This is what `fleetdash` alone does."""
    from fleetdash.web.server import run_server
    from fleetdash.web.settings import LOOPBACK, Settings
    from fleetdash.workspace.database import default_folder

    proxies, hosts = tuple(trusted_proxy or LOOPBACK), tuple(allow_host or ())
    run_server(
        host,
        port,
        Settings(workspace or default_folder(), database_url, prefix, is_open, user_header, proxies, hosts),
        browser,
    )


def backup(
    file: Annotated[Path, typer.Argument(help="A new file to write.")],
    workspace: WorkspaceFlag = None,
    database_url: DatabaseFlag = None,
) -> None:
    """Copy the whole workspace into one file. The server may be running."""
    from fleetdash.workspace.backup import back_up
    from fleetdash.workspace.database import DATABASE_FILE, default_folder

    if not database_url and not ((folder := workspace or default_folder()) / DATABASE_FILE).exists():
        raise InputError(f"There is no workspace in {folder}.", "workspace")
    back_up(open_workspace(workspace, database_url).database, file)
    print(f"Backed up to {file}.")


def restore(
    file: Annotated[Path, typer.Argument(exists=True, dir_okay=False, help="A backup.")],
    workspace: WorkspaceFlag = None,
    database_url: DatabaseFlag = None,
) -> None:
    """Put the workspace back as it was in a backup, but keep any accounts. It is backed up first, and may be in use."""
    from fleetdash.workspace import backup
    from fleetdash.workspace.database import default_folder

    database, folder = open_workspace(workspace, database_url).database, workspace or default_folder()
    folder.mkdir(parents=True, exist_ok=True)
    backup.back_up(database, before := folder / f"before-restore-{datetime.now(UTC):%Y%m%d-%H%M%S-%f}.sqlite")
    backup.restore(database, file)
    print(f"Restored {file}. What it replaced is in {before}.")
