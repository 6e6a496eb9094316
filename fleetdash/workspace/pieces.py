"""Long tables cut into pieces, so that a version stores only the pieces that it changes. This is a released format.

A piece ends after any row whose key hashes to a multiple of ROWS_IN_A_PIECE. So adding or removing a row moves no
other cut. A piece is known by the digest of its content, and belongs to all versions of one fleet.
"""

import hashlib
import io
import json
import zlib
from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np
import pandas as pd
from sqlalchemy import Connection, insert, select

from fleetdash.workspace.schema import pieces

ROWS_IN_A_PIECE = 4096  # on average
QUICKEST_COMPRESSION = 1


class Pieces:
    """Those of one version, by digest."""

    def __init__(self, contents: Mapping[str, bytes] | None = None) -> None:
        self._contents = dict(contents or {})

    @classmethod
    def load(cls, connection: Connection, series: str, digests: Sequence[str]) -> "Pieces":
        wanted = select(*pieces.c["digest", "content"]).where(pieces.c.series == series, pieces.c.digest.in_(digests))
        return cls({digest: zlib.decompress(content) for digest, content in connection.execute(wanted)})

    def store(self, connection: Connection, series: str) -> None:
        known = set(connection.scalars(select(pieces.c.digest).where(pieces.c.series == series)))
        for digest, content in self._contents.items():
            if digest not in known:
                piece = {"series": series, "digest": digest, "content": zlib.compress(content, QUICKEST_COMPRESSION)}
                connection.execute(insert(pieces), piece)

    def cut(self, table: pd.DataFrame, key: Sequence[str]) -> list[str]:
        """Take in a table of numbers and texts, and give the digests that make it up."""
        hashes = pd.util.hash_pandas_object(table[list(key)], index=False).to_numpy()
        cuts = np.flatnonzero(hashes[:-1] % ROWS_IN_A_PIECE == 0) + 1
        columns = {str(name): table[name].to_numpy() for name in table}
        digests = []
        for start, end in pairwise([0, *cuts, len(table)]):
            content = io.BytesIO()
            np.savez(content, allow_pickle=False, **{name: _plain(each[start:end]) for name, each in columns.items()})
            digests.append(hashlib.sha256(content.getvalue()).hexdigest())
            self._contents[digests[-1]] = content.getvalue()
        return digests

    def joined(self, digests: Sequence[str]) -> pd.DataFrame:
        columns: dict[str, list[np.ndarray]] = {}
        for digest in digests:
            with np.load(io.BytesIO(self._contents[digest])) as arrays:
                for name in arrays.files:
                    columns.setdefault(name, []).append(_restored(arrays[name]))
        return pd.DataFrame({name: np.concatenate(parts) for name, parts in columns.items()})


def _plain(column: np.ndarray) -> np.ndarray:
    """Texts go as the bytes of a JSON list."""
    return np.frombuffer(json.dumps(column.tolist()).encode(), np.uint8) if column.dtype == object else column


def _restored(column: np.ndarray) -> np.ndarray:
    return np.array(json.loads(column.tobytes()), dtype=object) if column.dtype == np.uint8 else column
