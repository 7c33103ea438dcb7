"""The command line of a sandbox that holds Python, a few libraries, and nothing else."""

import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path

from grader.authoring.packages import ROOT
from grader.sandbox.isolation import Limits

_SYSTEM = ("/usr/lib", "/usr/lib64", "/usr/local/lib", "/lib", "/lib64")
_LINKER = ("/etc/ld.so.cache", "/etc/alternatives")
_OURS = ("exercises", "grader", "solutions", "templates")


def bubblewrap_command(
    program: str, python: Path, libraries: Iterable[Path], hidden: Iterable[Path], *, as_root: bool
) -> list[str]:
    """Only what is named is there. `hidden` matters where it lies inside the system's own folders."""
    own = [
        Path(prefix, name) for prefix in (sys.base_prefix, sys.base_exec_prefix) for name in ("lib", "lib64")
    ]
    folders = [path for path in dict.fromkeys([*map(Path, _SYSTEM), *own]) if path.is_dir()]
    shown = sorted({path.resolve() for path in folders})
    covered = _covered(shown, [*hidden, *(ROOT / name for name in _OURS)])
    command = [program, "--die-with-parent", "--new-session", "--cap-drop", "ALL"]
    command += ["--unshare-ipc", "--unshare-pid", "--unshare-net", "--unshare-uts", "--unshare-cgroup-try"]
    # Root would stay root in a user namespace. It keeps just enough to become another user, and does so.
    command += ["--cap-add", "CAP_SETUID", "--cap-add", "CAP_SETGID"] if as_root else ["--unshare-user"]
    command += ["--dev", "/dev", *_scratch(program)]
    for path in shown:
        command += _bound(path)
    for path in folders:
        if path != path.resolve() and not any(map(path.is_relative_to, shown)):
            command += ["--symlink", str(path.resolve()), str(path)]
    for path in covered:
        command += ["--tmpfs", str(path)]
    for path in (python, *libraries, *filter(Path.exists, map(Path, _LINKER))):
        command += _bound(path)
    for path in (*covered, Path("/dev"), Path("/")):
        command += ["--remount-ro", str(path)]
    # Without /proc, the linker cannot find libraries that lie beside the program.
    return [*command, "--setenv", "LD_LIBRARY_PATH", str(own[0].resolve()), "--chdir", "/tmp", str(python)]


def _covered(shown: list[Path], hidden: list[Path]) -> list[Path]:
    """Every folder of installed packages is covered: polhode, or a bank of exercises, may be in any."""
    installed = [found for folder in shown for found in folder.glob("python*/*-packages")]
    places = {path.resolve() for path in (*installed, *hidden) if path.is_dir()}
    inside = {path for path in places if not set(path.parents).isdisjoint(shown)}
    return sorted(path for path in inside if inside.isdisjoint(path.parents))


def _bound(path: Path) -> list[str]:
    # Left to itself, bubblewrap would make the folders above it closed to any other user.
    return ["--dir", str(path.parent), "--ro-bind", str(path), str(path)]


def _scratch(program: str) -> list[str]:
    """Before version 0.7, bubblewrap cannot limit the size of a folder, so there is none to write in."""
    usage = subprocess.run([program, "--help"], capture_output=True, check=False).stdout
    if b"--size" not in usage:
        return ["--dir", "/tmp"]
    return ["--perms", "1777", "--size", str(Limits().disk), "--tmpfs", "/tmp"]
