"""The mode that each receiver's availability is for. It stays empty in older plans."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    for table in ("plan_links", "plan_terminals"):
        op.add_column(table, sa.Column("availability_mode", sa.Text(), nullable=True))
