"""Files that have been uploaded and not yet saved. They are held in memory, so a failed import leaves nothing."""

import base64
import secrets
import threading
from collections import OrderedDict
from dataclasses import dataclass

from fleetdash.errors import InputError
from fleetdash.tables import sizes
from fleetdash.tables.kinds.importing import OpenedFile, open_readings
from fleetdash.tables.options import ReadOptions
from fleetdash.tables.table import SourceFile

MOST_BYTES_HELD = 3 * sizes.MAX_BYTES
MOST_FILES_HELD = 500
MOST_FILES_OPEN = 2


def uploaded_file(name: str, data_url: str) -> SourceFile:
    content = base64.b64decode(data_url.partition(",")[2])
    sizes.check_bytes(len(content))
    return SourceFile(name, content)


@dataclass(frozen=True)
class _Opening:
    token: str
    options: str


class Uploads:
    """Each file is known by a random token that only its uploader's page has. The oldest make way."""

    def __init__(self) -> None:
        self._files: OrderedDict[str, SourceFile] = OrderedDict()
        self._opened: OrderedDict[_Opening, OpenedFile] = OrderedDict()
        self._lock = threading.Lock()

    def hold(self, file: SourceFile) -> str:
        token = secrets.token_urlsafe(16)
        with self._lock:
            self._files[token] = file
            while len(self._files) > MOST_FILES_HELD or self._bytes_held() > MOST_BYTES_HELD:
                self._files.popitem(last=False)
        return token

    def file(self, token: str) -> SourceFile:
        with self._lock:
            if token not in self._files:
                raise InputError(
                    "The server no longer holds this upload; it may have restarted. Upload the file again."
                )
            self._files.move_to_end(token)
            return self._files[token]

    def opened(self, token: str, options: ReadOptions) -> OpenedFile:
        """Correcting a column's role does not parse a large file again."""
        file = self.file(token)
        key = _Opening(token, options.model_dump_json(include={"sheet", "header_row", "encoding", "separator"}))
        opened = self._opened.get(key) or open_readings(file, options)
        with self._lock:
            self._opened[key] = opened
            while len(self._opened) > MOST_FILES_OPEN:
                self._opened.popitem(last=False)
        return opened

    def release(self, *tokens: str | None) -> None:
        with self._lock:
            self._files = OrderedDict((token, file) for token, file in self._files.items() if token not in tokens)
            self._opened = OrderedDict((key, file) for key, file in self._opened.items() if key.token not in tokens)

    def _bytes_held(self) -> int:
        return sum(len(file.content) for file in self._files.values())
