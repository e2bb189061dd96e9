"""LibreOffice, standing in for Excel where a real spreadsheet program is needed."""

import shutil
import subprocess

from tests.support import needs


def convert(paths, kind, folder):
    """Opens each file in LibreOffice, and saves it in the folder as `kind`, such as pdf or ods."""
    needs(shutil.which("soffice"), "LibreOffice")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", kind, "--outdir", folder, *paths]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    return [folder / f"{path.stem}.{kind.partition(':')[0]}" for path in paths]
