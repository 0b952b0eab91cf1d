"""Every table. A new one is listed here, and gets a migration."""

from fairhaul.store import (
    advice,
    antennas,
    assignments,
    deliveries,
    idempotency,
    jobs,
    keys,
    plans,
    rollouts,
    studies,
    topologies,
)
from fairhaul.store.base import Base

TABLES: tuple[type[Base], ...] = (
    advice.AdviceRow,
    advice.OptionRow,
    antennas.AntennaRow,
    assignments.LinkRow,
    assignments.TerminalRow,
    deliveries.DeliveryRow,
    idempotency.IdempotencyRow,
    jobs.JobRow,
    jobs.WorkerRow,
    keys.KeyRow,
    plans.PlanRow,
    plans.RequestRow,
    rollouts.RolloutRow,
    rollouts.StepRow,
    studies.StudyRecord,
    studies.MemberRow,
    topologies.TopologyRow,
    topologies.RevisionRow,
)
