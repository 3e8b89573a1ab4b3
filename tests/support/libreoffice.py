"""LibreOffice, which stands in for Word and Excel."""

import shutil
import subprocess

import pytest

SOFFICE = shutil.which("soffice") or shutil.which("libreoffice")

needs_libreoffice = pytest.mark.skipif(SOFFICE is None, reason="LibreOffice is not installed")


def convert(files, to, folder):
    """Open some files in one run, and save each in a folder in another format."""
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [SOFFICE, "--headless", profile, "--convert-to", to, "--outdir", folder, *files]
    subprocess.run(command, capture_output=True, check=True, timeout=600)
