"""Each receiver's worst interferer, and each link's power. Both stay empty in older plans."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.add_column("plan_links", sa.Column("worst_interferer", sa.JSON(), nullable=True))
    op.add_column("plan_links", sa.Column("tx_power_dbw", sa.Double(), nullable=True))
    op.add_column("plan_terminals", sa.Column("worst_interferer", sa.JSON(), nullable=True))
