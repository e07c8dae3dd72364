import subprocess
import sys

from nest_core.nesting import warm_up

KERNEL = """
import sys
from numba import njit
from nest_core.nesting.kernel_cache import kept_on_disk
FROZEN = int(sys.argv[1])
print(kept_on_disk(njit(_nrt=False)(lambda: FROZEN), sys.argv[2])())
"""


def python(*arguments):
    return subprocess.run([sys.executable, *arguments], capture_output=True, text=True, check=True).stdout.strip()


def test_a_kernel_is_kept_until_its_digest_changes(tmp_path):
    script = tmp_path / "kernel.py"
    script.write_text(KERNEL)
    assert [python(script, *words) for words in (("1", "old"), ("2", "old"), ("3", "new"))] == ["1", "1", "3"]


def test_loading_the_kernels_does_not_import_the_compiler():
    warm_up()
    program = "import sys, nest_core.nesting as n; n.warm_up(); print('numba.np.arraymath' in sys.modules)"
    assert python("-c", program) == "False"
