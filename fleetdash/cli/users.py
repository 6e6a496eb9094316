"""`fleetdash user`: the accounts."""

import sys
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from fleetdash.cli.streams import warn
from fleetdash.cli.workspaces import DatabaseFlag, WorkspaceFlag, opened

if TYPE_CHECKING:
    from fleetdash.workspace.store import Workspace

Role = Literal["viewer", "planner"]
NO_SIGN_IN = (
    "With no accounts there is no sign-in: anyone at the server's machine is a planner, and so is anyone whom a proxy "
    "names under --user-header. Other machines are refused. `fleetdash user add NAME` switches sign-in on again."
)

app = typer.Typer(help="Look after the accounts. Once there is one, everybody must sign in.", no_args_is_help=True)


@app.command()
def add(
    name: str,
    role: Annotated[Role, typer.Option(help="Viewers change nothing stored.")] = "planner",
    password: Annotated[bool, typer.Option(help="Ask for one. Someone whom a proxy signs in needs none.")] = True,
    workspace: WorkspaceFlag = None,
    database_url: DatabaseFlag = None,
) -> None:
    """Add an account. The password is asked for, or else read from standard input."""
    with opened(workspace, database_url, create=True) as store:
        store.accounts.add(store.accounts.free_name(name), role, _new_password() if password else None)
    print(f"Added {name} as a {role}.")


@app.command("list")
def list_accounts(workspace: WorkspaceFlag = None, database_url: DatabaseFlag = None) -> None:
    """Each account and its role."""
    with opened(workspace, database_url, create=True) as store:
        accounts = store.accounts.all()
    for account in accounts:
        print(f"{account.name}\t{account.role}")
    if not accounts:
        print("There are no accounts. `fleetdash user add NAME` makes one, and switches sign-in on.", file=sys.stderr)


@app.command("role")
def set_role(name: str, role: Role, workspace: WorkspaceFlag = None, database_url: DatabaseFlag = None) -> None:
    """Make an account a viewer or a planner. It holds at once, in open sessions too."""
    with opened(workspace, database_url) as store:
        store.accounts.set_role(name, role)
        print(f"Made {name} a {role}.")
        _warn_of_who_is_left(store)


@app.command()
def passwd(name: str, workspace: WorkspaceFlag = None, database_url: DatabaseFlag = None) -> None:
    """Set a new password, and sign that account out everywhere."""
    with opened(workspace, database_url) as store:
        store.accounts.set_password(store.accounts.stored_name(name), _new_password())
    print(f"Changed the password of {name}.")


@app.command()
def remove(
    name: str,
    yes: Annotated[bool, typer.Option("--yes", help="Do not ask before removing the last account.")] = False,
    workspace: WorkspaceFlag = None,
    database_url: DatabaseFlag = None,
) -> None:
    """Remove an account. What it saved stays. Removing the last one switches sign-in off."""
    with opened(workspace, database_url) as store:
        is_last = store.accounts.all() == [store.accounts.named(name)]
        if is_last and not yes and _is_at_terminal():
            typer.confirm(f"{name} is the last account. {NO_SIGN_IN}\nRemove it?", abort=True, err=True)
        store.accounts.remove(name)
        print(f"Removed {name}.")
        _warn_of_who_is_left(store)


def _warn_of_who_is_left(store: "Workspace") -> None:
    roles = {account.role for account in store.accounts.all()}
    if not roles:
        warn([f"that was the last account. {NO_SIGN_IN}"])
    elif "planner" not in roles:
        warn(["no account is a planner, so nobody can save. `fleetdash user role NAME planner` makes one."])


def _is_at_terminal() -> bool:
    """A question that goes to a log would never be answered."""
    return sys.stdin is not None and sys.stdin.isatty() and sys.stderr.isatty()


def _new_password() -> str:
    if not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    return str(typer.prompt("Password", hide_input=True, confirmation_prompt=True))
