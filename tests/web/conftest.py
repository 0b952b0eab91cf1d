import pytest
from playwright.sync_api import expect

from tests.browser import LAPTOP, NO_BROWSER, chromium, find_chromium
from tests.service_harness import running_server
from tests.web.valley import audit_of
from tests.web.visitor import PATIENCE_MS, Visitor

expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="module")
def browser():
    """For one module only: while Playwright runs, no other event loop can run in this thread."""
    if not find_chromium():
        pytest.skip(NO_BROWSER)
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="package")
def service(tmp_path_factory):
    if not find_chromium():
        pytest.skip(NO_BROWSER)
    with running_server(tmp_path_factory.mktemp("web"), solvers=1) as server:
        yield server.wait_until_ready()


@pytest.fixture(scope="module")
def tab(browser, service):
    """Shared, because loading the page anew takes longer than most tests."""
    with browser.new_context(**LAPTOP) as context:
        yield Visitor(context, service)


@pytest.fixture
def user(tab):
    with tab:
        yield tab


@pytest.fixture(scope="module")
def audit(tab):
    with tab:
        return audit_of(tab)
