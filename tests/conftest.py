import pytest

# Their tests share servers, so each folder stays on one process. The slowest go first, so that all end together.
_SHARING_SERVERS = ("jobs", "managers", "api", "web", "store")
# These kill, starve or fuzz real processes, and take as long as all the others together.
_SLOW_FILES = {
    "api/test_contract.py",
    "jobs/test_kills.py",
    "jobs/test_outages.py",
    "jobs/test_upkeep.py",
    "managers/test_faults.py",
    "managers/test_service_restarts.py",
    "store/test_backup.py",
}


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    def rank(item):
        folder = item.path.parent.name
        return _SHARING_SERVERS.index(folder) if folder in _SHARING_SERVERS else len(_SHARING_SERVERS)

    items.sort(key=rank)
    for item in items:
        if f"{item.path.parent.name}/{item.path.name}" in _SLOW_FILES:
            item.add_marker(pytest.mark.slow)
        shared = item.path.parent.name in _SHARING_SERVERS
        item.add_marker(pytest.mark.xdist_group(item.path.parent.name if shared else item.nodeid.partition("::")[0]))
