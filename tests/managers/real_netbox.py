"""A real NetBox on loopback, with its own Redis and its own database, that calls nothing else.

Its migrations take minutes, so the first run keeps a migrated, empty database for each version, which later runs copy.
"""

import json
import os
import secrets
import socket
import subprocess
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import httpx
from sqlalchemy import create_engine, text

from fairhaul.store.database import parse_url
from tests.service_harness import POSTGRESQL_URL, until

NETBOX_COMMAND = os.environ.get("FAIRHAUL_TEST_NETBOX")

_MAKE_TOKENS = """
import json
from core.models import ObjectType
from users.models import ObjectPermission, Token, User

def token(user):
    made = Token(user=user)
    secret = made.token
    made.save()
    return f"nbt_{made.key}.{secret or made.token}"

def allow(user, action, models, constraints=None):
    permission = ObjectPermission.objects.create(name=action, actions=[action], constraints=constraints)
    permission.object_types.set(ObjectType.objects.filter(model__in=models))
    permission.users.add(user)

limited = User.objects.create_user("limited")
allow(limited, "view", ["site", "device", "interface", "wirelesslink"])
allow(limited, "change", ["interface"], {"device__name": "G"})
print(json.dumps({"admin": token(User.objects.create_superuser("admin")), "limited": token(limited)}))
"""


def _free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def _running(command, log_path, **options):
    with log_path.open("w") as log, subprocess.Popen(command, stdout=log, stderr=log, **options) as process:
        try:
            yield
        finally:
            process.terminate()


class RealNetBox:
    """`url` answers the API. `tokens["limited"]` may view everything, and change only the interfaces of device G."""

    def __init__(self, stack: ExitStack, folder: Path):
        self._folder, self._redis_port = folder, _free_port()
        self._environment = os.environ | {"NETBOX_ROOT": str(folder), "PYTHONPATH": "", "NETBOX_CONFIGURATION": ""}
        redis = ["redis-server", "--bind", "127.0.0.1", "--port", str(self._redis_port), "--save", ""]
        stack.enter_context(_running(redis, folder / "redis.log", cwd=folder))
        self._configure(stack.enter_context(self._database()))
        self.tokens = json.loads(self._manage("shell", "--command", _MAKE_TOKENS).splitlines()[-1])

        address = f"127.0.0.1:{_free_port()}"
        gunicorn = [Path(NETBOX_COMMAND).with_name("gunicorn"), "--bind", address, "--timeout", "300", "netbox.wsgi"]
        environment = self._environment | {"HOME": str(folder)}
        stack.enter_context(_running(gunicorn, folder / "netbox.log", cwd=folder, env=environment))
        self.url = f"http://{address}"
        headers = {"Authorization": f"Bearer {self.tokens['admin']}"}
        self.api = httpx.Client(base_url=f"{self.url}/api", headers=headers, timeout=300, trust_env=False)
        stack.enter_context(self.api)
        until(self._answers, "NetBox to answer")

    def create(self, path, document):
        response = self.api.post(f"/{path}/", json=document)
        assert response.is_success, response.text
        return response.json()

    def _answers(self):
        with suppress(httpx.TransportError):
            return self.api.get("/dcim/sites/").raise_for_status()

    def _manage(self, *arguments):
        result = subprocess.run([NETBOX_COMMAND, *arguments], env=self._environment, capture_output=True, text=True)
        assert result.returncode == 0, result.stderr
        return result.stdout

    @contextmanager
    def _database(self):
        migrated = f"fairhaul_netbox_{self._manage('version').strip().replace('.', '_')}"
        copy = f"fairhaul_test_{secrets.token_hex(6)}"
        engine = create_engine(parse_url(POSTGRESQL_URL), isolation_level="AUTOCOMMIT")
        with engine.connect() as admin:
            if not admin.scalar(text("SELECT 1 FROM pg_database WHERE datname = :name"), {"name": migrated}):
                admin.execute(text(f"CREATE DATABASE {migrated} TEMPLATE template0 ENCODING 'UTF8'"))
            self._configure(migrated)
            self._manage("migrate")
            admin.execute(text(f"CREATE DATABASE {copy} TEMPLATE {migrated}"))
            try:
                yield copy
            finally:
                admin.execute(text(f"DROP DATABASE {copy} WITH (FORCE)"))
        engine.dispose()

    def _configure(self, database):
        url = parse_url(POSTGRESQL_URL)
        login = {"USER": url.username, "PASSWORD": url.password or "", "HOST": url.host, "PORT": url.port or ""}
        redis = {"HOST": "127.0.0.1", "PORT": self._redis_port}
        settings = {
            "ALLOWED_HOSTS": ["127.0.0.1"],
            "DATABASES": {"default": {"NAME": database, **login}},
            "REDIS": {"tasks": redis | {"DATABASE": 0}, "caching": redis | {"DATABASE": 1}},
            "SECRET_KEY": secrets.token_hex(32),
            "API_TOKEN_PEPPERS": {1: secrets.token_hex(32)},
            "ISOLATED_DEPLOYMENT": True,
            "CENSUS_REPORTING_ENABLED": False,
            "RELEASE_CHECK_URL": None,
        }
        (self._folder / "conf").mkdir(exist_ok=True)
        lines = [f"{name} = {value!r}\n" for name, value in settings.items()]
        (self._folder / "conf" / "configuration.py").write_text("".join(lines))
