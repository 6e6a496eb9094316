"""The workspace's tables. Any change here needs a migration in `migrations/versions`."""

from sqlalchemy import JSON, Boolean, Column, DateTime, ForeignKey, Integer, LargeBinary, MetaData, String, Table, Text

metadata = MetaData()

data_sets = Table(
    "data_sets",
    metadata,
    Column("id", String(32), primary_key=True),
    Column("name", Text, nullable=False),
    Column("created_at", DateTime, nullable=False),  # UTC
    Column("revision", Integer, nullable=False),
    Column("synthetic", Boolean, nullable=False),
    Column("read_options", JSON, nullable=False),
    Column("limits", JSON, nullable=False),
    # What was understood is stored too, so that a later reader cannot change a stored answer.
    Column("description", JSON, nullable=False),
    Column("readings", LargeBinary, nullable=False),
)

source_files = Table(
    "source_files",
    metadata,
    Column("data_set_id", String(32), ForeignKey("data_sets.id", ondelete="CASCADE"), primary_key=True),
    Column("position", Integer, primary_key=True),
    Column("name", Text, nullable=False),
    Column("content", LargeBinary, nullable=False),
)

attachments = Table(
    "attachments",
    metadata,
    Column("id", String(32), primary_key=True),
    Column("kind", String(32), nullable=False),  # the scenario key that it serves, such as "lives"
    Column("name", Text, nullable=False),
    Column("created_at", DateTime, nullable=False),  # UTC
    Column("content", LargeBinary, nullable=False),
)
