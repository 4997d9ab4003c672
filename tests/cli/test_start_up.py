"""What a command loads before it starts to work."""

from tests import support


def test_help_imports_nothing_heavy():
    code = (
        "import sys; from minicodec.cli import run; run(['encode', '--help']); print(*sys.modules)"
    )
    assert not {"numpy", "numba", "scipy", "av", "matplotlib"} & set(support.python(code).split())
