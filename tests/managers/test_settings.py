import json

import pytest

from fairhaul.errors import InvalidInputError
from fairhaul.managers.settings import load_integrations
from tests.managers.support import WEBHOOK_SECRET

CORE = {"kind": "restconf", "url": "https://controller.invalid/restconf/"}
HOOK = {"url": "https://hooks.invalid/in?key=hunter2", "secret": WEBHOOK_SECRET}


def test_a_secret_may_come_in_a_variable_of_its_own(monkeypatch):
    monkeypatch.setenv("FAIRHAUL_MANAGERS", json.dumps({"core": CORE}))
    monkeypatch.setenv("FAIRHAUL_MANAGERS__CORE__TOKEN", "12345\n")
    manager = load_integrations().managers["core"]
    assert manager.authorization() == "Bearer 12345"
    assert manager.url.get_secret_value() == "https://controller.invalid/restconf"
    assert "12345" not in repr(manager)


def test_a_manager_may_be_given_wholly_in_single_variables(monkeypatch):
    for name, value in (CORE | {"gateways": '["Hub", "Core"]', "settle_s": "5"}).items():
        monkeypatch.setenv(f"FAIRHAUL_MANAGERS__CORE__{name.upper()}", value)
    manager = load_integrations().managers["core"]
    assert (manager.gateways, manager.settle_s) == (("Hub", "Core"), 5)


@pytest.mark.parametrize(("token", "scheme"), [("nbt_a.b", "Bearer"), ("0123abcd", "Token")])
def test_both_kinds_of_netbox_token_get_their_scheme(monkeypatch, token, scheme):
    monkeypatch.setenv("FAIRHAUL_MANAGERS", json.dumps({"box": CORE | {"kind": "netbox", "token": token}}))
    assert load_integrations().managers["box"].authorization() == f"{scheme} {token}"


@pytest.mark.parametrize(
    ("variable", "value", "message"),
    [
        ("MANAGERS", '{"core": {"token": "hunter2"', "FAIRHAUL_MANAGERS: must be a JSON object"),
        ("WEBHOOKS", "hunter2", "FAIRHAUL_WEBHOOKS: must be a JSON object"),
        ("MANAGERS", CORE | {"url": "https://me:hunter2@host.invalid"}, "CORE__URL: must hold no user name"),
        ("MANAGERS", CORE | {"url": "ftp://hunter2.invalid"}, "CORE__URL: must be http"),
        ("MANAGERS", CORE | {"url": "https://host.invalid/?key=hunter2"}, "CORE__URL: must have no query"),
        ("MANAGERS", CORE | {"token": "hunter2\nX-Other: 1"}, "CORE__TOKEN: must be one line"),
        ("MANAGERS", CORE | {"password": "hunter2"}, "both username and password"),
        ("MANAGERS", CORE | {"pasword": "hunter2"}, "CORE__PASWORD: Extra inputs"),
        ("MANAGERS", CORE | {"device_path": "devices"}, "must contain {device}"),
        ("MANAGERS", CORE | {"ca_file": "absent.pem"}, "absent.pem is not a readable file"),
        ("WEBHOOKS", HOOK | {"secret": "hunter2"}, "WEBHOOKS__CORE: secret must be whsec_"),
        ("WEBHOOKS", HOOK | {"events": ["plan.done"]}, "'plan.finished' or 'rollout.finished'"),
    ],
)
def test_a_faulty_setting_is_named_without_its_value(monkeypatch, variable, value, message):
    monkeypatch.setenv(f"FAIRHAUL_{variable}", value if isinstance(value, str) else json.dumps({"core": value}))
    with pytest.raises(InvalidInputError) as raised:
        load_integrations()
    assert message in str(raised.value)
    assert "hunter2" not in str(raised.value)
