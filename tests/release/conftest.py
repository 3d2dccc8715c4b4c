import functools
import io
import subprocess
import tarfile

import pytest

from windrel.workbook import SHIPPED


@pytest.fixture(scope="session")
def checkout(tmp_path_factory):
    """Gives the folder of a release, unpacked from git's history."""

    @functools.cache
    def unpack(commit):
        try:
            archive = subprocess.run(
                ["git", "archive", commit], cwd=SHIPPED, capture_output=True, check=True
            )
        except (OSError, subprocess.CalledProcessError):
            pytest.skip(f"needs the git history, which holds the release {commit}")
        folder = tmp_path_factory.mktemp(commit)
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(folder, filter="data")
        return folder

    return unpack
