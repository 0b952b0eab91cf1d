"""Topologies, plans and their results, antenna patterns, keys, jobs and workers."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "antennas",
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("document", sa.JSON(), nullable=False),
        sa.PrimaryKeyConstraint("name", name=op.f("pk_antennas")),
    )
    op.create_table(
        "api_keys",
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("scopes", sa.JSON(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("revoked_at", sa.DateTime(timezone=True), nullable=True),
        sa.PrimaryKeyConstraint("name", name=op.f("pk_api_keys")),
        sa.UniqueConstraint("digest", name=op.f("uq_api_keys_digest")),
    )
    op.create_table(
        "idempotency_keys",
        sa.Column("caller", sa.Text(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("fingerprint", sa.Text(), nullable=False),
        sa.Column("resource_id", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("caller", "key", name=op.f("pk_idempotency_keys")),
    )
    op.create_index(op.f("ix_idempotency_keys_resource_id"), "idempotency_keys", ["resource_id"], unique=False)
    op.create_table(
        "jobs",
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("workflow", sa.Text(), nullable=False),
        sa.Column("subject_id", sa.Text(), nullable=False),
        sa.Column("queue", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_jobs")),
    )
    op.create_table(
        "topologies",
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("latest_revision", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_topologies")),
    )
    op.create_table(
        "workers",
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("host", sa.Text(), nullable=False),
        sa.Column("pid", sa.Integer(), nullable=False),
        sa.Column("pid_namespace", sa.Text(), nullable=True),
        sa.Column("ready", sa.Boolean(), nullable=False),
        sa.Column("heartbeat_at", sa.DateTime(timezone=True), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_workers")),
    )
    op.create_table(
        "topology_revisions",
        sa.Column("topology_id", sa.Text(), nullable=False),
        sa.Column("revision", sa.Integer(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("name", sa.Text(), nullable=True),
        sa.Column("site_count", sa.Integer(), nullable=False),
        sa.Column("link_count", sa.Integer(), nullable=False),
        sa.Column("terminal_count", sa.Integer(), nullable=False),
        sa.Column("document", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["topology_id"], ["topologies.id"], name=op.f("fk_topology_revisions_topology_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("topology_id", "revision", name=op.f("pk_topology_revisions")),
    )
    op.create_table(
        "plans",
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("topology_id", sa.Text(), nullable=False),
        sa.Column("topology_revision", sa.Integer(), nullable=False),
        sa.Column("topology_name", sa.Text(), nullable=True),
        sa.Column("base_plan_id", sa.Text(), nullable=True),
        sa.Column("algorithm", sa.Text(), nullable=False),
        sa.Column("carrier_count", sa.Integer(), nullable=False),
        sa.Column("created_by", sa.Text(), nullable=True),
        sa.Column("request_id", sa.Text(), nullable=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("finished_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("size_class", sa.Text(), nullable=False),
        sa.Column("attempts", sa.Integer(), nullable=False),
        sa.Column("run_id", sa.Text(), nullable=True),
        sa.Column("progress", sa.JSON(), nullable=True),
        sa.Column("summary", sa.JSON(), nullable=True),
        sa.Column("error", sa.JSON(), nullable=True),
        sa.Column("details", sa.JSON(), nullable=False),
        sa.ForeignKeyConstraint(
            ["topology_id", "topology_revision"],
            ["topology_revisions.topology_id", "topology_revisions.revision"],
            name=op.f("fk_plans_topology_id"),
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_plans")),
    )
    op.create_index(op.f("ix_plans_algorithm"), "plans", ["algorithm", "id"], unique=False)
    op.create_index(op.f("ix_plans_status"), "plans", ["status", "id"], unique=False)
    op.create_index(op.f("ix_plans_topology_id"), "plans", ["topology_id", "id"], unique=False)
    op.create_table(
        "plan_links",
        sa.Column("plan_id", sa.Text(), nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.Column("link", sa.Text(), nullable=False),
        sa.Column("from_site", sa.Text(), nullable=False),
        sa.Column("to_site", sa.Text(), nullable=False),
        sa.Column("polarization", sa.Text(), nullable=True),
        sa.Column("carrier", sa.Integer(), nullable=True),
        sa.Column("frequency_mhz", sa.Double(), nullable=False),
        sa.Column("bandwidth_mhz", sa.Double(), nullable=False),
        sa.Column("half", sa.Text(), nullable=True),
        sa.Column("sinr_db", sa.Double(), nullable=False),
        sa.Column("degradation_db", sa.Double(), nullable=False),
        sa.Column("clear", sa.Boolean(), nullable=False),
        sa.Column("rate_mbps", sa.Double(), nullable=False),
        sa.Column("mode", sa.Text(), nullable=True),
        sa.Column("received_level_dbm", sa.Double(), nullable=False),
        sa.Column("fade_margin_db", sa.Double(), nullable=False),
        sa.Column("availability_percent", sa.Double(), nullable=True),
        sa.Column("availability_bound", sa.Text(), nullable=True),
        sa.Column("demand_share", sa.Double(), nullable=True),
        sa.Column("retuned", sa.Boolean(), nullable=True),
        sa.ForeignKeyConstraint(["plan_id"], ["plans.id"], name=op.f("fk_plan_links_plan_id"), ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("plan_id", "position", name=op.f("pk_plan_links")),
    )
    op.create_index(op.f("ix_plan_links_link"), "plan_links", ["link", "plan_id"], unique=False)
    op.create_table(
        "plan_requests",
        sa.Column("plan_id", sa.Text(), nullable=False),
        sa.Column("parameters", sa.JSON(), nullable=False),
        sa.Column("antennas", sa.JSON(), nullable=False),
        sa.Column("rebased_topology", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(["plan_id"], ["plans.id"], name=op.f("fk_plan_requests_plan_id"), ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("plan_id", name=op.f("pk_plan_requests")),
    )
    op.create_table(
        "plan_terminals",
        sa.Column("plan_id", sa.Text(), nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.Column("terminal", sa.Text(), nullable=False),
        sa.Column("site", sa.Text(), nullable=False),
        sa.Column("carrier", sa.Integer(), nullable=True),
        sa.Column("frequency_mhz", sa.Double(), nullable=False),
        sa.Column("bandwidth_mhz", sa.Double(), nullable=False),
        sa.Column("half", sa.Text(), nullable=True),
        sa.Column("sinr_db", sa.Double(), nullable=False),
        sa.Column("degradation_db", sa.Double(), nullable=False),
        sa.Column("clear", sa.Boolean(), nullable=False),
        sa.Column("rate_mbps", sa.Double(), nullable=False),
        sa.Column("mode", sa.Text(), nullable=True),
        sa.Column("received_level_dbm", sa.Double(), nullable=False),
        sa.Column("fade_margin_db", sa.Double(), nullable=False),
        sa.Column("availability_percent", sa.Double(), nullable=True),
        sa.Column("availability_bound", sa.Text(), nullable=True),
        sa.Column("demand_share", sa.Double(), nullable=True),
        sa.Column("retuned", sa.Boolean(), nullable=True),
        sa.ForeignKeyConstraint(["plan_id"], ["plans.id"], name=op.f("fk_plan_terminals_plan_id"), ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("plan_id", "position", name=op.f("pk_plan_terminals")),
    )
    op.create_index(op.f("ix_plan_terminals_terminal"), "plan_terminals", ["terminal", "plan_id"], unique=False)
