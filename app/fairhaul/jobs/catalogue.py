"""Every kind of job, the queues that they wait in, and the chores that each process repeats."""

from collections.abc import Callable

from fairhaul.jobs import advice, plans, rollouts, webhooks
from fairhaul.jobs.workflows import Queue, Workflow

WORKFLOWS: dict[str, Workflow] = {
    workflow.name: workflow
    for workflow in (plans.solve_plan, advice.give_advice, rollouts.run_rollout, webhooks.deliver_webhook)
}
QUEUES: tuple[Queue, ...] = (*(size.queue for size in plans.SIZE_CLASSES.values()), rollouts.QUEUE, webhooks.QUEUE)
CHORES: tuple[Callable[[], None], ...] = (webhooks.queue_retries_while_targets_exist,)
"""These run at every sweep."""
HOURLY_CHORES: tuple[Callable[[], None], ...] = (webhooks.queue_retries, webhooks.prune_deliveries)
