"""The command that runs a server. It imports what it needs itself: Dash and SQLAlchemy are slow to load."""

import gc
from typing import Annotated, Any

import typer

from fleetdash.cli.workspaces import DatabaseFlag, WorkspaceFlag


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
    # Loading the libraries leaves no garbage, and looking for some would take a fifth of the time.
    gc.disable()
    from fleetdash.web.server import run_server
    from fleetdash.web.settings import LOOPBACK, Settings
    from fleetdash.workspace.database import default_folder

    gc.freeze()
    gc.enable()
    proxies, hosts = tuple(trusted_proxy or LOOPBACK), tuple(allow_host or ())
    run_server(
        host,
        port,
        Settings(workspace or default_folder(), database_url, prefix, is_open, user_header, proxies, hosts),
        browser,
    )
