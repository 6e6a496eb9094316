"""Versions of data sets, undoing deletion, saved scenarios and briefings, accounts, and the record of changes."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    # Added in place: rebuilding data_sets would cascade to its files.
    op.add_column("data_sets", sa.Column("series", sa.String(32), nullable=False, server_default=""))
    op.add_column("data_sets", sa.Column("version", sa.Integer, nullable=False, server_default="1"))
    op.execute("UPDATE data_sets SET series = id")
    op.create_index("one_of_each_version", "data_sets", ["series", "version"], unique=True)
    for table in ("data_sets", "attachments"):
        op.add_column(table, sa.Column("deleted_at", sa.DateTime))
    op.create_table(
        "documents",
        sa.Column("id", sa.String(32), primary_key=True),
        sa.Column("kind", sa.String(32), nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("summary", sa.Text, nullable=False),
        sa.Column("revision", sa.Integer, nullable=False),
        sa.Column("created_at", sa.DateTime, nullable=False),
        sa.Column("changed_at", sa.DateTime, nullable=False),
        sa.Column("changed_by", sa.Text, nullable=False),
        sa.Column("deleted_at", sa.DateTime),
        sa.Column("content", sa.JSON, nullable=False),
    )
    op.create_table(
        "accounts",
        sa.Column("name", sa.String(80), primary_key=True),
        sa.Column("role", sa.String(32), nullable=False),
        sa.Column("password_hash", sa.Text, nullable=False),
        sa.Column("session_key", sa.String(64), nullable=False),
    )
    op.create_table(
        "changes",
        sa.Column("id", sa.String(32), primary_key=True),
        sa.Column("at", sa.DateTime, nullable=False),
        sa.Column("who", sa.Text, nullable=False),
        sa.Column("what", sa.Text, nullable=False),
    )
    op.create_table(
        "settings", sa.Column("name", sa.String(32), primary_key=True), sa.Column("value", sa.Text, nullable=False)
    )
