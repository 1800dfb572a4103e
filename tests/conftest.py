"""What the tests and the benchmarks share."""

import importlib.util
import os
import subprocess
import sys
from pathlib import Path

import pytest

import etsched

pytest.register_assert_rewrite("judges")


@pytest.fixture(scope="session")
def compile_extension(tmp_path_factory):
    """Build Cython source as a user would, away from the package, and import it."""

    def build(source):
        folder = tmp_path_factory.mktemp("extension")
        (folder / "client.pyx").write_text(source)
        path = {"PYTHONPATH": str(Path(etsched.__file__).parents[1])}
        command = [sys.executable, "-m", "Cython.Build.Cythonize", "-3", "-i", "client.pyx"]
        subprocess.run(command, cwd=folder, env=os.environ | path, check=True)
        built = next(file for file in folder.glob("client.*") if file.suffix in (".so", ".pyd"))
        spec = importlib.util.spec_from_file_location("client", built)
        module = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
        return module

    return build
