"""The commands that look after a workspace. Each imports what it needs: SQLAlchemy is slow to load."""

from pathlib import Path
from typing import Annotated

import typer

from fleetdash.cli.streams import warn
from fleetdash.cli.users import NO_SIGN_IN
from fleetdash.cli.workspaces import DatabaseFlag, WorkspaceFlag, located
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
    from fleetdash.workspace.checking import damage_in_backup
    from fleetdash.workspace.engines import disposing

    location = located(workspace, database_url)
    location.require_workspace()
    location.refuse_damaged()
    with orderly_stop(), disposing(location.engine()) as engine:
        back_up(engine, file)
    print(f"Backed up to {file}.")
    with orderly_stop():
        damage = damage_in_backup(file)
    if damage:
        warn(
            [f"the workspace is damaged, so `restore` will refuse this backup: {listed(damage)}. Keep an earlier one."]
        )
        raise typer.Exit(DAMAGED)


def restore(
    file: Annotated[Path, typer.Argument(exists=True, dir_okay=False, help="A backup.")],
    workspace: WorkspaceFlag = None,
    database_url: DatabaseFlag = None,
) -> None:
    """Put the workspace back as it was in a backup, but keep any accounts. What it replaces is kept too."""
    from fleetdash.workspace import restoring

    with orderly_stop():
        restored = restoring.restore(located(workspace, database_url), file)
    print(f"Restored {file}." + (f" What it replaced is in {restored.replaced}." if restored.replaced else ""))
    if restored.damage:
        warn([f"the workspace was damaged: {restored.damage}. Its files were set aside, and everyone is signed out."])
    cause = "its accounts could not be read" if restored.lost_accounts else "the workspace had no accounts"
    if restored.taken_accounts:
        names = listed(restored.taken_accounts, most=20)
        warn([f"{cause}. The backup's are in force, with the roles and passwords that they had then: {names}."])
    elif restored.lost_accounts:
        warn([f"{cause}. The backup has none. {NO_SIGN_IN}"])


def check(workspace: WorkspaceFlag = None, database_url: DatabaseFlag = None) -> None:
    """Read the whole workspace, and exit with status 1 if it is damaged. The server may be running."""
    from fleetdash.workspace import checking
    from fleetdash.workspace.damage import remedy_for

    location = located(workspace, database_url)
    with orderly_stop():
        checked = checking.check(location)
    if checked.damage:
        print(f"The workspace in {location} is damaged:", *(f"- {each}" for each in checked.damage), sep="\n")
        print("Restore a backup into a new, empty database." if database_url else remedy_for(location.file))
        raise typer.Exit(DAMAGED)
    contents = listed([counted(count, noun) for noun, count in checked.counts.items()])
    print(f"The workspace in {location} is sound. It holds {contents}.")
