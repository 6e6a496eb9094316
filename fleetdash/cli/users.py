"""`fleetdash user`: the accounts."""

import sys
from typing import Annotated, Literal

import typer

from fleetdash.api.sources import open_workspace
from fleetdash.cli.workspaces import DatabaseFlag, WorkspaceFlag

app = typer.Typer(help="Look after the accounts. Once there is one, everybody must sign in.", no_args_is_help=True)


@app.command()
def add(
    name: str,
    role: Annotated[Literal["viewer", "planner"], typer.Option(help="Viewers change nothing stored.")] = "planner",
    password: Annotated[bool, typer.Option(help="Ask for one. Someone whom a proxy signs in needs none.")] = True,
    workspace: WorkspaceFlag = None,
    database_url: DatabaseFlag = None,
) -> None:
    """Add an account. The password is asked for, or else read from standard input."""
    open_workspace(workspace, database_url).accounts.add(name, role, _new_password() if password else None)
    print(f"Added {name} as a {role}.")


@app.command("list")
def list_accounts(workspace: WorkspaceFlag = None, database_url: DatabaseFlag = None) -> None:
    """Each account and its role."""
    for account in open_workspace(workspace, database_url).accounts.all():
        print(f"{account.name}\t{account.role}")


@app.command()
def passwd(name: str, workspace: WorkspaceFlag = None, database_url: DatabaseFlag = None) -> None:
    """Set a new password, and sign that account out everywhere."""
    open_workspace(workspace, database_url).accounts.set_password(name, _new_password())
    print(f"Changed the password of {name}.")


@app.command()
def remove(name: str, workspace: WorkspaceFlag = None, database_url: DatabaseFlag = None) -> None:
    """Remove an account. What it saved stays."""
    open_workspace(workspace, database_url).accounts.remove(name)
    print(f"Removed {name}.")


def _new_password() -> str:
    if not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    return str(typer.prompt("Password", hide_input=True, confirmation_prompt=True))
