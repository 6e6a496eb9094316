"""A version says who made it and what it changed, and keeps its tables as pieces that versions share.

Earlier versions keep their readings where they are, and unpack as having no dates, status table or due list.
Each user also gets preferences.
"""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.add_column("data_sets", sa.Column("made_by", sa.Text, nullable=False, server_default=""))
    op.add_column("data_sets", sa.Column("change", sa.Text, nullable=False, server_default=""))
    op.add_column("data_sets", sa.Column("before_upload", sa.Integer))
    op.add_column("data_sets", sa.Column("parts", sa.JSON, nullable=False, server_default="{}"))
    op.add_column("source_files", sa.Column("holds", sa.String(32), nullable=False, server_default="readings"))
    op.create_table(
        "pieces",
        sa.Column("series", sa.String(32), sa.ForeignKey("data_sets.id", ondelete="CASCADE"), primary_key=True),
        sa.Column("digest", sa.String(64), primary_key=True),
        sa.Column("content", sa.LargeBinary, nullable=False),
    )
    op.create_table(
        "preferences",
        sa.Column("user_name", sa.Text, primary_key=True),
        sa.Column("key", sa.Text, primary_key=True),
        sa.Column("value", sa.Text, nullable=False),
    )
    _describe_earlier_versions()


def _describe_earlier_versions() -> None:
    """Each came either from an upload or from a change of limits."""
    connection = op.get_bind()
    versions = sa.table("data_sets", *map(sa.column, ("id", "series", "version", "change", "before_upload")))
    files = sa.table("source_files", *map(sa.column, ("data_set_id", "position", "name")))
    uploads = {row.data_set_id: row.name for row in connection.execute(sa.select(files).where(files.c.position == 0))}
    before_upload: dict[str, int] = {}
    for row in connection.execute(sa.select(versions).order_by(versions.c.version)).all():
        if row.version == 1:
            change = "Started the fleet"
        elif row.id in uploads:
            change = f"Added readings from “{uploads[row.id]}”"
            before_upload[row.series] = row.version - 1
        else:
            change = "Changed the limits"
        described = versions.update().values(change=change, before_upload=before_upload.get(row.series))
        connection.execute(described.where(versions.c.id == row.id))
