"""One attempt to deliver an event, signed as Standard Webhooks."""

from datetime import UTC, datetime

import httpx
from standardwebhooks import Webhook

from fairhaul.managers.http import ManagerError, exchange
from fairhaul.managers.settings import WebhookTarget
from fairhaul.schema.webhook import DeliveryAttempt


def signed_headers(target: WebhookTarget, message_id: str, body: str, now: datetime) -> dict[str, str]:
    return {
        "webhook-id": message_id,
        "webhook-timestamp": str(int(now.timestamp())),
        "webhook-signature": " ".join(Webhook(key).sign(message_id, now, body) for key in target.signing_keys()),
    }


def attempt_delivery(target: WebhookTarget, message_id: str, body: str) -> DeliveryAttempt:
    """Only the status of the answer is read, so nothing that the target says reaches the log."""
    now = datetime.now(UTC)
    headers = signed_headers(target, message_id, body, now) | {"Content-Type": "application/json"}
    url = httpx.URL(target.url.get_secret_value())
    try:
        status = exchange(target, "POST", url, headers, body.encode(), read_body=False).status
    except ManagerError as error:
        return DeliveryAttempt(at=now, error=str(error))
    if httpx.codes.is_success(status):
        return DeliveryAttempt(at=now, http_status=status)
    note = ": a redirect, which is not followed" if httpx.codes.is_redirect(status) else ""
    return DeliveryAttempt(at=now, http_status=status, error=f"HTTP {status}{note}")
