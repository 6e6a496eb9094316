"""Each file keeps the choices of how it is read, and packed readings may hold operating conditions.

Earlier readings unpack as having no conditions. Earlier files were stored before the reader could ask about a column,
so they are marked to be read without asking.
"""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    for name in ("attachments", "source_files"):
        op.add_column(name, sa.Column("read_options", sa.JSON, nullable=False, server_default="{}"))
        op.add_column(name, sa.Column("headings", sa.String(64), nullable=False, server_default=""))
        op.execute(sa.table(name, sa.column("read_options", sa.JSON)).update().values(read_options={"never_ask": True}))
