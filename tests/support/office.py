"""LibreOffice, standing in for Excel where a real spreadsheet program is needed."""

import atexit
import contextlib
import functools
import importlib
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pytest

from tests.support import needs


def _needs_office():
    """CI has it on Linux. It has none on Windows, which it also runs."""
    if sys.platform != "linux" and not shutil.which("soffice"):
        pytest.skip("needs LibreOffice on the PATH")
    needs(shutil.which("soffice"), "LibreOffice")


@functools.cache
def _converters_folder():
    """LibreOffice takes seconds to fill a new profile, so a process's conversions share one."""
    folder = tempfile.TemporaryDirectory(prefix="office", ignore_cleanup_errors=True)
    atexit.register(folder.cleanup)
    return Path(folder.name)


def convert(paths, kind, folder):
    """Opens each file in LibreOffice, and saves it in the folder as `kind`, such as pdf or ods."""
    _needs_office()
    profile = f"-env:UserInstallation={_converters_folder().as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", kind, "--outdir", folder, *paths]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    return [folder / f"{path.stem}.{kind.partition(':')[0]}" for path in paths]


def uno_module():
    """LibreOffice's Python bridge, which Debian builds for its own version of Python only."""
    if sys.platform != "linux":
        pytest.skip("needs Linux: elsewhere LibreOffice's bridge serves only a Python of its own")
    sys.path.append("/usr/lib/python3/dist-packages")
    try:
        return importlib.import_module("uno")
    except ImportError:
        return needs(False, "LibreOffice's Python bridge (python3-uno) for this version of Python")
    finally:
        sys.path.pop()


@contextlib.contextmanager
def desktop(folder):
    """A private, running LibreOffice."""
    context, pipe = uno_module().getComponentContext(), f"pipe,name=xl_facloc_{os.getpid()}"
    _needs_office()
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--norestore", f"--accept={pipe};urp;"]
    process = subprocess.Popen(command, start_new_session=True, env=os.environ | {"PATH": "/usr/bin:/bin"})
    resolver = context.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", context)
    try:
        for attempts_left in range(600, -1, -1):
            try:
                remote = resolver.resolve(f"uno:{pipe};urp;StarOffice.ComponentContext")
                break
            except Exception:
                if not attempts_left:
                    raise
                time.sleep(0.1)
        yield remote.ServiceManager.createInstanceWithContext("com.sun.star.frame.Desktop", remote)
    finally:
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()
