import os
import secrets
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest
from sqlalchemy import create_engine

from fleetdash.workspace.store import Workspace


@pytest.fixture(scope="session")
def postgresql():
    """A server of our own, on a socket in a temporary folder."""
    initdb = shutil.which("initdb") or next(Path("/usr/lib/postgresql").glob("*/bin/initdb"), None)
    if initdb is None:
        pytest.skip("These tests need PostgreSQL's programs (on Debian: apt-get install postgresql).")
    owner = {"user": "postgres"} if hasattr(os, "geteuid") and os.geteuid() == 0 else {}
    with tempfile.TemporaryDirectory() as folder:
        if owner:
            shutil.chown(folder, **owner)
        quietly = {"check": True, "cwd": folder, "stdout": subprocess.DEVNULL, **owner}
        subprocess.run([initdb, "-D", "data", "-U", "test", "-A", "trust", "-E", "UTF8", "--locale=C", "-N"], **quietly)
        control = [Path(initdb).with_name("pg_ctl"), "-D", "data", "-l", "log", "-w"]
        subprocess.run([*control, "-o", f"-h '' -k {folder} -F -N 300", "start"], **quietly)
        yield f"postgresql+psycopg://test@/{{}}?host={folder}"
        subprocess.run([*control, "-m", "immediate", "stop"], **quietly)


@pytest.fixture(params=["sqlite", "postgresql"])
def url(request):
    if request.param == "sqlite":
        return None
    server, name = request.getfixturevalue("postgresql"), f"test_{secrets.token_hex(4)}"
    with create_engine(server.format("postgres"), isolation_level="AUTOCOMMIT").connect() as connection:
        connection.exec_driver_sql(f"CREATE DATABASE {name}")
    return server.format(name)


@pytest.fixture
def workspace(tmp_path, url):
    opened = Workspace(tmp_path, url)
    yield opened
    opened.database.engine.dispose()
