"""Puts the native library in the package: the one that SYMTENSOR_LIBRARY names, or else one built from this checkout."""
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py

try:
    from setuptools.command.bdist_wheel import bdist_wheel
except ImportError:  # Before setuptools 70.1.
    from wheel.bdist_wheel import bdist_wheel

PROJECT = Path(__file__).resolve().parent.parent / "CApi"


class BuildWithLibrary(build_py):
    def run(self) -> None:
        super().run()
        package = Path(self.build_lib) / "symtensorfast"
        if built := os.environ.get("SYMTENSOR_LIBRARY"):
            shutil.copy(built, package / f"libsymtensor{Path(built).suffix}")
            return
        if not (PROJECT.exists() and shutil.which("dotnet")):
            raise SystemExit("Install from a checkout, with the .NET 10 SDK; or set SYMTENSOR_LIBRARY to a built libsymtensor.")
        with tempfile.TemporaryDirectory() as folder:
            subprocess.run(["dotnet", "publish", str(PROJECT), "-o", folder], check=True)
            for path in Path(folder).glob("libsymtensor.*"):
                if path.suffix in (".so", ".dylib", ".dll"):
                    shutil.copy(path, package)


class PlatformDistribution(Distribution):
    def has_ext_modules(self) -> bool:
        return True


class PlatformWheel(bdist_wheel):
    def get_tag(self) -> tuple[str, str, str]:
        """The library is called through ctypes, so one wheel serves every version of Python."""
        return "py3", "none", super().get_tag()[2]


setup(cmdclass={"build_py": BuildWithLibrary, "bdist_wheel": PlatformWheel}, distclass=PlatformDistribution)
