"""What is loaded for an audit, and the stages of the whole warm-up."""

import subprocess
import sys

from fairhaul.engine.warm import warm_up

AUDIT = """
import fairhaul
from fairhaul.compiled import KERNELS
fairhaul.plan("examples/live.csv", {"profile": "live", "algorithm": "as_is"})
print(*{kernel.py_func.__module__ for kernel in KERNELS if kernel.signatures})
"""


def test_an_audit_loads_no_kernel_of_the_search_or_the_proof(request):
    loaded = subprocess.check_output([sys.executable, "-c", AUDIT], cwd=request.config.rootpath, text=True).split()
    assert {module.rpartition(".")[0] for module in loaded} <= {"fairhaul.engine.model", "fairhaul.radio"}
    assert "fairhaul.engine.model.interference" in loaded


def test_the_warm_up_reports_its_stages_and_begins_with_audits():
    reports = []
    warm_up(reports.append)
    fractions = [report.fraction for report in reports]
    assert (reports[0].stage, fractions[0]) == ("compiling for audits", 0)
    assert fractions == sorted(set(fractions))
    assert 0.5 < fractions[-1] < 1
