"""The commands that look after a workspace. Each imports what it needs: SQLAlchemy is slow to load."""

from pathlib import Path
from typing import Annotated

import typer

from fleetdash.cli.streams import warn
from fleetdash.cli.users import NO_SIGN_IN
from fleetdash.cli.workspaces import DatabaseFlag, WorkspaceFlag, located, opened
from fleetdash.phrases import counted, listed
from fleetdash.stopping import orderly_stop

DAMAGED = 1


def backup(
    file: Annotated[Path, typer.Argument(help="A new file to write.")],
    workspace: WorkspaceFlag = None,
    database_url: DatabaseFlag = None,
) -> None:
    """Copy the whole workspace into one file. It changes nothing, and the server may be running."""
    from fleetdash.workspace.backup import back_up
    from fleetdash.workspace.engines import disposing

    location = located(workspace, database_url)
    location.require_workspace()
    location.refuse_damaged()
    with orderly_stop(), disposing(location.engine()) as engine:
        back_up(engine, file)
    print(f"Backed up to {file}.")


def restore(
    file: Annotated[Path, typer.Argument(exists=True, dir_okay=False, help="A backup.")],
    workspace: WorkspaceFlag = None,
    database_url: DatabaseFlag = None,
) -> None:
    """Put the workspace back as it was in a backup, but keep any accounts. What it replaces is kept too."""
    from fleetdash.workspace import restoring

    with orderly_stop():
        restored = restoring.restore(located(workspace, database_url), file)
    print(f"Restored {file}. What it replaced is in {restored.replaced}.")
    if restored.damage:
        warn([f"the workspace was damaged: {restored.damage}. Its files were set aside, and everyone is signed out."])
    if restored.lost_accounts:
        with opened(workspace, database_url) as store:
            names = [account.name for account in store.accounts.all()]
        taken = f"The backup's are in force, with the roles and passwords that they had then: {listed(names, most=20)}."
        warn([f"its accounts could not be read. {taken if names else f'The backup has none. {NO_SIGN_IN}'}"])


def check(workspace: WorkspaceFlag = None, database_url: DatabaseFlag = None) -> None:
    """Read the whole workspace, and exit with status 1 if it is damaged. The server may be running."""
    from fleetdash.workspace import checking
    from fleetdash.workspace.damage import REMEDY

    location = located(workspace, database_url)
    with orderly_stop():
        checked = checking.check(location)
    if checked.damage:
        print(f"The workspace in {location} is damaged:", *(f"- {each}" for each in checked.damage), sep="\n")
        print("Restore a backup into a new, empty database." if database_url else REMEDY)
        raise typer.Exit(DAMAGED)
    contents = listed([counted(count, noun) for noun, count in checked.counts.items()])
    print(f"The workspace in {location} is sound. It holds {contents}.")
