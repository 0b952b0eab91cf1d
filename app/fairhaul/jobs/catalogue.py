"""Every kind of job, the queues that they wait in, and the chores that each process repeats."""

from collections.abc import Callable

from fairhaul.jobs import advice, plans, rollouts, webhooks
from fairhaul.jobs.queues import Queue
from fairhaul.jobs.workflows import Workflow

WORKFLOWS: dict[str, Workflow] = {
    workflow.name: workflow
    for workflow in (plans.solve_plan, advice.give_advice, rollouts.run_rollout, webhooks.deliver_webhook)
}
QUEUES: tuple[Queue, ...] = (*(size.queue for size in plans.SIZE_CLASSES.values()), rollouts.QUEUE, webhooks.QUEUE)
CHORES: dict[Callable[[], None], float] = {webhooks.queue_retries: 2.0, webhooks.prune_deliveries: 3600.0}
"""Each with the seconds between two runs."""
