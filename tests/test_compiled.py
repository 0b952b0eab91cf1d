import os
import subprocess
import sys
import time

import numba
from numba.extending import overload

from fairhaul.engine.run import Run

KERNEL = """
from fairhaul.compiled import kernel
from sample.limits import LIMIT


@kernel
def limit():
    return LIMIT
"""


def test_the_cache_notices_a_changed_constant_that_a_kernel_imports(tmp_path):
    (tmp_path / "sample").mkdir()
    (tmp_path / "sample" / "kernels.py").write_text(KERNEL)
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "PYTHONDONTWRITEBYTECODE": "1"}
    script = "from sample.kernels import limit; print(limit(), sum(limit.stats.cache_hits.values()))"

    def run_with(value):
        (tmp_path / "sample" / "limits.py").write_text(f"LIMIT = {value}\n")
        return subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, env=environment, text=True).split()

    assert [run_with(1), run_with(2), run_with(2)] == [["1", "0"], ["2", "0"], ["2", "1"]]


def test_compiling_does_not_count_against_a_time_limit():
    def slow_to_compile():
        """Only its overload is ever called."""

    @overload(slow_to_compile)
    def _():
        readings_s.append(run.elapsed_s)
        time.sleep(0.01)
        readings_s.append(run.elapsed_s)
        return lambda: 1

    run, readings_s = Run(time_limit_s=60), []
    assert numba.njit(lambda: slow_to_compile())() == 1
    after_s = run.elapsed_s
    time.sleep(0.01)
    assert len(set(readings_s)) == 1
    assert readings_s[0] <= after_s < run.elapsed_s
