"""The workspace's tables. Any change here needs a migration in `migrations/versions`, and `formats.LATEST` raised."""

from sqlalchemy import (
    JSON,
    Boolean,
    Column,
    DateTime,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    String,
    Table,
    Text,
)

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
    Column("readings", LargeBinary, nullable=False),  # empty from format 0005 on, where `parts` names pieces
    Column("series", String(32), nullable=False, server_default=""),  # the id of the first version
    Column("version", Integer, nullable=False, server_default="1"),
    Column("deleted_at", DateTime),
    Column("made_by", Text, nullable=False, server_default=""),
    Column("change", Text, nullable=False, server_default=""),
    Column("before_upload", Integer),  # the version before the last upload of readings
    Column("parts", JSON, nullable=False, server_default="{}"),
    Index("one_of_each_version", "series", "version", unique=True),
)

source_files = Table(
    "source_files",
    metadata,
    Column("data_set_id", String(32), ForeignKey("data_sets.id", ondelete="CASCADE"), primary_key=True),
    Column("position", Integer, primary_key=True),
    Column("name", Text, nullable=False),
    Column("content", LargeBinary, nullable=False),
    Column("read_options", JSON, nullable=False, server_default="{}"),
    Column("headings", String(64), nullable=False, server_default=""),  # see choices.headings_key
    Column("holds", String(32), nullable=False, server_default="readings"),  # with their limits; or status, or tasks
)

pieces = Table(
    "pieces",
    metadata,
    Column("series", String(32), ForeignKey("data_sets.id", ondelete="CASCADE"), primary_key=True),
    Column("digest", String(64), primary_key=True),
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
    Column("deleted_at", DateTime),
    Column("read_options", JSON, nullable=False, server_default="{}"),
    Column("headings", String(64), nullable=False, server_default=""),  # see choices.headings_key
)

# Saved scenarios and briefings.
documents = Table(
    "documents",
    metadata,
    Column("id", String(32), primary_key=True),
    Column("kind", String(32), nullable=False),
    Column("name", Text, nullable=False),
    Column("summary", Text, nullable=False),
    Column("revision", Integer, nullable=False),
    Column("created_at", DateTime, nullable=False),
    Column("changed_at", DateTime, nullable=False),
    Column("changed_by", Text, nullable=False),
    Column("deleted_at", DateTime),
    Column("content", JSON, nullable=False),
)

accounts = Table(
    "accounts",
    metadata,
    Column("name", String(80), primary_key=True),
    Column("role", String(32), nullable=False),
    Column("password_hash", Text, nullable=False),
    Column("session_key", String(64), nullable=False),  # renewed with the password, which signs everyone out
)

ended_sessions = Table(
    "ended_sessions",
    metadata,
    Column("id", String(32), primary_key=True),
    Column("expires_at", DateTime, nullable=False),  # UTC; after that, its cookie is refused anyway
)

preferences = Table(
    "preferences",
    metadata,
    Column("user_name", Text, primary_key=True),
    Column("key", Text, primary_key=True),
    Column("value", Text, nullable=False),
)

changes = Table(
    "changes",
    metadata,
    Column("id", String(32), primary_key=True),
    Column("at", DateTime, nullable=False),
    Column("who", Text, nullable=False),
    Column("what", Text, nullable=False),
)

settings = Table(
    "settings", metadata, Column("name", String(32), primary_key=True), Column("value", Text, nullable=False)
)
