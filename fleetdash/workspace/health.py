"""Whether a server's workspace can be relied on, answered quickly enough to be asked every few seconds."""

import math
import threading
import time
from pathlib import Path
from typing import Literal

from sqlalchemy import Engine, literal, select

from fleetdash.workspace.damage import READ_AT_ONCE_BYTES, REMEDY, damage_in
from fleetdash.workspace.database import LOG
from fleetdash.workspace.engines import STORAGE_ERRORS, file_of, reason
from fleetdash.workspace.schema import metadata

Status = Literal["ok", "damaged", "unavailable"]
# A small file is read through on each asking, and a larger one in the background, this often.
READ_AGAIN_SECONDS = 600


class Health:
    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._lock = threading.Lock()
        self._logged: str | None = None
        self._scan: threading.Thread | None = None
        self._scan_began = -math.inf
        self._found: dict[int, str | None] = {}  # by the file's number, which a restore over damage changes

    def status(self) -> Status:
        try:
            if (file := file_of(self._engine)) is None:
                self._touch_each_table()
            elif damage := self._damage(file):
                self._log(f"The workspace is damaged: {damage}. {REMEDY}")
                return "damaged"
        except STORAGE_ERRORS as error:
            self._log(f"The workspace cannot be read: {reason(error)}.")
            return "unavailable"
        self._logged = None
        return "ok"

    def _touch_each_table(self) -> None:
        with self._engine.connect() as connection:
            for table in metadata.sorted_tables:
                connection.execute(select(literal(1)).select_from(table).limit(1))

    def _damage(self, file: Path) -> str | None:
        """Through new connections: the server's own answer from the pages that they remember."""
        with self._lock:
            if not file.exists() or (stat := file.stat()).st_size <= READ_AT_ONCE_BYTES:
                return damage_in(file, every_page=True)
            is_idle = self._scan is None or not self._scan.is_alive()
            if is_idle and time.monotonic() > self._scan_began + READ_AGAIN_SECONDS:
                self._scan_began = time.monotonic()
                self._scan = threading.Thread(target=self._read_through, args=(file, stat.st_ino), daemon=True)
                self._scan.start()
            return damage_in(file, every_page=False) or self._found.get(stat.st_ino)

    def _read_through(self, file: Path, number: int) -> None:
        try:
            self._found = {number: damage_in(file, every_page=True)}
        except STORAGE_ERRORS as error:
            self._log(f"The workspace cannot be read: {reason(error)}.")

    def _log(self, message: str) -> None:
        """Once, however often a monitor asks."""
        if message != self._logged:
            LOG.error(message)
        self._logged = message
