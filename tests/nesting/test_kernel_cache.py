import subprocess
import sys

import pytest

from nest_core.nesting import warm_up

KERNEL = """
import os, sys
from numba.core import caching
from nest_core.nesting.kernel_cache import kept_on_disk
if "CHANGED" in os.environ:
    caching.IndexDataCacheFile.pickled = caching.IndexDataCacheFile._dump
    caching.IndexDataCacheFile._dump = property(lambda self: self.pickled if in_numba() else self.missing)
    in_numba = lambda: "numba" in sys._getframe(2).f_code.co_filename
FROZEN = int(sys.argv[1])
print(kept_on_disk(lambda: FROZEN, {"_nrt": False}, sys.argv[2])())
"""


@pytest.fixture
def script(tmp_path, monkeypatch):
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    (tmp_path / "kernel.py").write_text(KERNEL)
    return tmp_path / "kernel.py"


def python(*arguments):
    return subprocess.run([sys.executable, *arguments], capture_output=True, text=True, check=True).stdout.strip()


def test_a_kernel_is_kept_until_its_digest_changes(script):
    assert [python(script, *words) for words in (("1", "old"), ("2", "old"), ("3", "new"))] == ["1", "1", "3"]


def one_bit_flipped(data):
    middle = len(data) // 2
    return data[:middle] + bytes([data[middle] ^ 1]) + data[middle + 1 :]


@pytest.mark.parametrize(
    ("suffix", "damage"), [("nbi", lambda data: data[:60]), ("nbc", lambda data: b""), ("nbc", one_bit_flipped)]
)
def test_a_damaged_cache_is_made_anew(script, suffix, damage):
    python(script, "1", "same")
    (kept,) = script.parent.rglob(f"*.{suffix}")
    kept.write_bytes(damage(kept.read_bytes()))
    assert [python(script, number, "same") for number in "23"] == ["2", "2"]


def test_numbas_own_cache_serves_when_its_private_names_change(script, monkeypatch):
    monkeypatch.setenv("CHANGED", "yes")
    assert [python(script, "1", "old"), python(script, "2", "new")] == ["1", "1"]


def test_loading_the_kernels_does_not_import_the_compiler():
    warm_up()
    program = "import sys, nest_core.nesting as n; n.warm_up(); print('numba.np.arraymath' in sys.modules)"
    assert python("-c", program) == "False"
