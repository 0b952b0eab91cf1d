"""One attempt to deliver an event, signed as Standard Webhooks."""

import random
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime

import httpx
from standardwebhooks import Webhook

from fairhaul.managers.http import ManagerError, exchange
from fairhaul.managers.settings import WebhookTarget
from fairhaul.schema.webhook import DeliveryAttempt

_LONGEST_RETRY_AFTER_S = 86_400.0
_JITTER = 0.2
"""A pause is lengthened by up to this share, so that events that failed together do not come back together."""


def signed_headers(target: WebhookTarget, message_id: str, body: str, now: datetime) -> dict[str, str]:
    return {
        "webhook-id": message_id,
        "webhook-timestamp": str(int(now.timestamp())),
        "webhook-signature": " ".join(Webhook(key).sign(message_id, now, body) for key in target.signing_keys()),
    }


def attempt_delivery(target: WebhookTarget, message_id: str, body: str) -> DeliveryAttempt:
    """The answer's body is not read, so nothing that the target says reaches the log."""
    now = datetime.now(UTC)
    headers = signed_headers(target, message_id, body, now) | {"Content-Type": "application/json"}
    url = httpx.URL(target.url.get_secret_value())
    try:
        answer = exchange(target, "POST", url, headers, body.encode(), read_body=False)
    except ManagerError as error:
        return DeliveryAttempt(at=now, error=str(error))
    status = answer.status
    if httpx.codes.is_success(status):
        return DeliveryAttempt(at=now, http_status=status)
    note = ": a redirect, which is not followed" if httpx.codes.is_redirect(status) else ""
    retry_after_s = _retry_after_s(answer.headers.get("retry-after", "").strip())
    return DeliveryAttempt(at=now, http_status=status, error=f"HTTP {status}{note}", retry_after_s=retry_after_s)


def _retry_after_s(header: str) -> float | None:
    """The header holds seconds or a date (RFC 9110, section 10.2.3)."""
    try:
        if header.isdecimal():
            seconds = float(header)
        else:
            moment = parsedate_to_datetime(header)
            seconds = (moment.replace(tzinfo=moment.tzinfo or UTC) - datetime.now(UTC)).total_seconds()
    except (ValueError, OverflowError):
        return None
    return min(max(seconds, 0), _LONGEST_RETRY_AFTER_S)


def pause_after_s(attempt: DeliveryAttempt, scheduled_s: float) -> float:
    """Never shorter than the schedule says, or than the target has asked."""
    return max(scheduled_s, attempt.retry_after_s or 0) * random.uniform(1, 1 + _JITTER)
