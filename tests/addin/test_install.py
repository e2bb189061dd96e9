"""Installing for each system, in a temporary home."""

import sys
from importlib import metadata
from pathlib import Path

import pytest

from xl_facloc.addin import build, doctor, install

XLWINGS = metadata.version("xlwings")
FILES = {
    "win32": ["AppData/Roaming/Microsoft/Excel/XLSTART/xl_facloc.xlam", ".xl_facloc/xl_facloc.conf"],
    "darwin": [
        "Library/Group Containers/UBF8T346G9.Office/User Content.localized/Startup.localized/Excel/xl_facloc.xlam",
        "Library/Containers/com.microsoft.Excel/Data/xl_facloc.conf",
        f"Library/Application Scripts/com.microsoft.Excel/xlwings-{XLWINGS}.applescript",
    ],
}


@pytest.fixture(params=FILES)
def system(request, tmp_path, monkeypatch):
    monkeypatch.setattr(install, "system", lambda: request.param)
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    monkeypatch.setenv("APPDATA", str(tmp_path / "AppData/Roaming"))
    return request.param


def files(home):
    return {path.relative_to(home).as_posix() for path in home.rglob("*") if path.is_file()}


def problems():
    """The DLL is only in xlwings' wheel for Windows."""
    return [f"{each.subject}: {each.state}" for each in doctor._addin() if each.remedy and each.subject != "Formulas"]


def test_installing_and_uninstalling_can_be_repeated(cli, system, tmp_path):
    addin, configuration, *shared = FILES[system]
    neighbour = (tmp_path / addin).with_name("PERSONAL.XLSB")
    for _ in range(2):
        assert cli("addin", "install")[0] == 0
        assert files(tmp_path) == set(FILES[system])
    key = "WIN" if system == "win32" else "MAC"
    assert (tmp_path / configuration).read_bytes() == f'"INTERPRETER_{key}","{sys.executable}"\r\n'.encode()
    assert problems() == []
    neighbour.write_bytes(b"mine")
    for _ in range(2):
        assert cli("addin", "uninstall")[0] == 0
        assert files(tmp_path) == {*shared, neighbour.relative_to(tmp_path).as_posix()}


def test_the_doctor_finds_each_fault(cli, system, tmp_path, monkeypatch):
    status, out, _ = cli("doctor")
    assert (status, "PROBLEM  Add-in: not at" in out, "run: xl-facloc addin install" in out) == (1, True, True)
    assert "ok  Test solve" in out
    install.install()
    (tmp_path / FILES[system][1]).write_text(f'"{install.places().interpreter_key}","/gone/python"')
    real = metadata.version
    monkeypatch.setattr(metadata, "version", lambda name: "9.0" if name == "xlwings" else real(name))
    found = problems()
    assert f"xlwings {XLWINGS}" in found[0]
    assert "but this is xl_facloc" in found[0]
    assert found[1] == "Interpreter: Excel would start /gone/python, which is gone"
    assert len(found) == (3 if system == "darwin" else 2)


def test_an_add_in_that_excel_holds_open(cli, system, monkeypatch):
    def locked(self, target):
        raise PermissionError(13, "Access is denied")

    monkeypatch.setattr(Path, "replace", locked)
    status, _, err = cli("addin", "install")
    assert (status, "Close Excel" in err) == (2, True)


def test_elsewhere_it_builds_but_does_not_install(cli, monkeypatch, tmp_path):
    monkeypatch.setattr(install, "system", lambda: "linux")
    assert cli("addin", "install")[0] == 2
    assert cli("addin", "build", tmp_path)[0] == 0
    assert build.stamp_of((tmp_path / "xl_facloc.xlam").read_bytes()) == build.stamp()
