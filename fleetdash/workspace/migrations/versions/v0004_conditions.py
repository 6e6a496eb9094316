"""Packed readings may hold operating conditions.

No table changes, and earlier readings unpack as having none. The revision keeps an older FleetDash from opening the
workspace, since it would forecast without the conditions and drop them from the next version of a data set.
"""

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    pass
