import base64
import itertools
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime

import pytest
from standardwebhooks import Webhook

from fairhaul.managers.settings import WebhookTarget
from fairhaul.managers.simulator.loopback import Reply
from fairhaul.managers.webhooks import attempt_delivery, pause_after_s, signed_headers
from tests.managers.support import WEBHOOK_SECRET, Receiver, running

BODY = '{"type":"plan.completed"}'


def target(url="https://hooks.invalid", secret=WEBHOOK_SECRET):
    return WebhookTarget(url=url, secret=secret)


def test_the_signature_equals_a_plain_hmac_of_id_time_and_body():
    assert signed_headers(target(), "msg_1", BODY, datetime.fromtimestamp(1_700_000_000, UTC)) == {
        "webhook-id": "msg_1",
        "webhook-timestamp": "1700000000",
        "webhook-signature": "v1,5b7MrBzLkkPdWalZAhvLxF/60Kgba4sazb0jzg/JOWU=",
    }


def test_while_a_key_is_replaced_either_key_verifies():
    new_secret = "whsec_" + base64.b64encode(b"n" * 25).decode()
    headers = signed_headers(target(secret=f"{WEBHOOK_SECRET} {new_secret}"), "msg_1", BODY, datetime.now(UTC))
    assert Webhook(WEBHOOK_SECRET).verify(BODY, headers) == Webhook(new_secret).verify(BODY, headers)


def test_a_redirect_is_a_failed_attempt_and_is_not_followed(bystander):
    with running(Receiver()) as receiver:
        receiver.reset([Reply(307, headers={"Location": bystander.url})])
        attempt = attempt_delivery(target(receiver.url), "msg_1", BODY)
    assert (attempt.error, bystander.requests) == ("HTTP 307: a redirect, which is not followed", [])


def test_a_targets_answer_is_not_read():
    with running(Receiver()) as receiver:
        receiver.reset([Reply(200, itertools.repeat(b"x" * 4096))])
        attempt = attempt_delivery(target(receiver.url), "msg_1", BODY)
    assert (attempt.http_status, attempt.error) == (200, None)


def refused(retry_after):
    with running(Receiver()) as receiver:
        receiver.reset([Reply(429, headers={"Retry-After": retry_after})])
        return attempt_delivery(target(receiver.url), "msg_1", BODY)


@pytest.mark.parametrize(
    ("header", "least_s"),
    [("120", 120), ("1", 5), ("soon", 5), ("-9", 5), ("", 5), ("9" * 400, 86_400)],
    ids=lambda value: str(value)[:6],
)
def test_a_pause_is_at_least_the_schedules_and_the_targets_with_some_jitter(header, least_s):
    attempt = refused(header)
    pauses_s = {pause_after_s(attempt, 5) for _ in range(20)}
    assert len(pauses_s) > 1 and least_s <= min(pauses_s) and max(pauses_s) <= 1.2 * least_s


def test_retry_after_may_be_a_date():
    attempt = refused(format_datetime(datetime.now(UTC) + timedelta(hours=1), usegmt=True))
    assert attempt.retry_after_s == pytest.approx(3600, abs=60)
