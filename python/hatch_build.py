"""Puts the Go binary in the wheel.

By default it is built for this machine. scripts/release has built it already, and gives its
path in DIMER_BINARY and its OS/ARCH in DIMER_PLATFORM.
"""

import os
import platform
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# The binary is static, so any C library will do. Go 1.26 needs macOS 12.
TAGS = {
    "linux/amd64": "manylinux2014_x86_64.manylinux_2_17_x86_64.musllinux_1_1_x86_64",
    "linux/arm64": "manylinux2014_aarch64.manylinux_2_17_aarch64.musllinux_1_1_aarch64",
    "darwin/amd64": "macosx_12_0_x86_64",
    "darwin/arm64": "macosx_12_0_arm64",
    "windows/amd64": "win_amd64",
    "windows/arm64": "win_arm64",
}
SYSTEMS = {"linux": "linux", "darwin": "darwin", "win32": "windows"}
MACHINES = {"x86_64": "amd64", "amd64": "amd64", "aarch64": "arm64", "arm64": "arm64"}


class BinaryHook(BuildHookInterface):  # type: ignore[type-arg]
    """Adds dimer/bin/dimer, and tags the wheel with its platform."""

    scratch: tempfile.TemporaryDirectory[str]

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self.scratch = tempfile.TemporaryDirectory()
        here = f"{SYSTEMS.get(sys.platform)}/{MACHINES.get(platform.machine().lower())}"
        target = os.environ.get("DIMER_PLATFORM", here)
        name = "dimer.exe" if target.startswith("windows/") else "dimer"
        if version == "editable":
            self.build(Path(self.root, "python", "dimer", "bin", name), target)
            return
        binary = os.environ.get("DIMER_BINARY") or self.build(Path(self.scratch.name, name), target)
        build_data["force_include"][binary] = f"dimer/bin/{name}"
        build_data["pure_python"] = False
        other = sysconfig.get_platform().replace("-", "_").replace(".", "_")
        build_data["tag"] = f"py3-none-{TAGS.get(target, other)}"

    def build(self, binary: Path, target: str) -> str:
        """Compile cmd/dimer as a release does."""
        go = shutil.which("go")
        if go is None:
            sys.exit("Building dimer from source needs Go 1.26 on the PATH (https://go.dev/dl/). A wheel needs none.")
        system, machine = target.split("/") if target in TAGS else ("", "")
        environment = {**os.environ, "CGO_ENABLED": "0", "GOOS": system, "GOARCH": machine}
        # Go would stamp an unpacked source distribution from any repository above it.
        stamp = "auto" if Path(self.root, ".git").exists() else "false"
        command = [go, "build", f"-buildvcs={stamp}", "-trimpath", "-ldflags=-s -w", "-o", str(binary), "./cmd/dimer"]
        subprocess.run(command, cwd=self.root, env=environment, check=True)
        return str(binary)

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.scratch.cleanup()
