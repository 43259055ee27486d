import ctypes
import sys

import pytest

from parassist import cli
from parassist.doctor import checks
from parassist.settings import Settings


@pytest.mark.parametrize("missing", [(), ("msvcp140.dll",)])
def test_doctor_names_a_missing_visual_cpp_runtime_first(monkeypatch, tmp_path, missing):
    def load(name):
        if name in missing:
            raise FileNotFoundError(name)

    with monkeypatch.context() as windows:
        windows.setattr(sys, "platform", "win32")
        windows.setattr(ctypes, "CDLL", load)
        finding = next(checks.examine(Settings(), tmp_path))
    assert (finding.part, finding.ok) == ("Visual C++ runtime", not missing)
    assert all(name in finding.detail and "vc_redist" in finding.mend for name in missing)


def test_a_library_that_cannot_load_is_one_message(monkeypatch, capsys):
    def start(**_):
        raise ImportError("DLL load failed while importing onnxruntime_pybind11_state")

    monkeypatch.setattr(cli, "app", start)
    with pytest.raises(SystemExit, match="2"):
        cli.main()
    assert "Visual C++ runtime" in capsys.readouterr().err
