"""Finding the best isolation that works here, by trying it."""

import os
import shutil
import subprocess
import sys
from dataclasses import replace
from functools import cache
from importlib.util import cache_from_source, find_spec
from pathlib import Path

from grader.sandbox.bubblewrap import bubblewrap_command
from grader.sandbox.isolation import Isolation
from grader.sandbox.process import SandboxError
from grader.sandbox.running import Calls, run_program
from grader.submissions.programs import read_program

# Pint, with what it needs, is there for a notebook's computed answers, if it is installed.
_LIBRARIES = (
    "numpy", "scipy", "sympy", "mpmath",
    "pint", "flexcache", "flexparser", "platformdirs", "typing_extensions",
)  # fmt: skip
_NOBODY = (65534, 65534)
_IMPORTS = "import scipy.integrate, scipy.spatial.transform, sympy"
_PROBE = f"""\
def probe(confined):
    {_IMPORTS}
    import os
    if confined:
        try:
            os.fork() or os._exit(0)
        except OSError:
            pass
        else:
            raise RuntimeError("the limit on processes does not hold")
    return scipy.linalg.det([[2, 0], [0, 3]])
"""
_OR_TRUST = "Or, if you trust every submission with this computer, pass --trust-code."
_APPARMOR = Path("/proc/sys/kernel/apparmor_restrict_unprivileged_userns")


@cache
def find_isolation(
    *, trust_code: bool = False, user: str | None = None, hide: Path | None = None
) -> Isolation:
    """Bubblewrap; failing that, the unprivileged `user`; failing that, none at all if `trust_code`.

    `hide` is the course, which needs naming only if it lies among the system's libraries.
    """
    python = Path(getattr(sys, "_base_executable", sys.executable)).resolve()
    libraries = _libraries()
    plain = Isolation("trusted", (str(python),), {name: str(path.parent) for name, path in libraries.items()})
    _compile_libraries(libraries)
    found = _in_bubblewrap(plain, libraries, hide)
    if found.level == "none" and user:
        found = _as_user(plain, user)
    if found.level == "none" and trust_code:
        found = _probed(plain, "Python cannot run students' code", "Reinstall polhode.")
    return found


def _libraries() -> dict[str, Path]:
    places = {}
    for name in _LIBRARIES:
        if (spec := find_spec(name)) and spec.origin:
            origin = Path(spec.origin)
            place = origin.parent if spec.submodule_search_locations else origin
            places[name] = place.parent.resolve() / place.name
    return places


def _compile_libraries(libraries: dict[str, Path]) -> None:
    """Some installers leave this to the first import. A child cannot write, and would do it each time."""
    samples = (
        libraries[name] / part / "__init__.py" for name, part in (("scipy", "integrate"), ("sympy", ""))
    )
    if not all(Path(cache_from_source(str(sample))).exists() for sample in samples):
        subprocess.run([sys.executable, "-I", "-c", _IMPORTS], capture_output=True, check=False)


def _in_bubblewrap(plain: Isolation, libraries: dict[str, Path], hide: Path | None) -> Isolation:
    if sys.platform != "linux":
        return _none("The sandbox for students' code needs Linux.", f"Grade on Linux. {_OR_TRUST}")
    if not (program := shutil.which("bwrap")):
        mend = f"Install it: sudo apt install bubblewrap. {_OR_TRUST}"
        return _none("The sandbox for students' code needs bubblewrap, which is not installed.", mend)
    # A wheel keeps its compiled libraries beside the package.
    paths = [
        path for place in libraries.values() for path in (place, place.with_suffix(".libs")) if path.exists()
    ]
    as_root = os.geteuid() == 0
    try:
        command = bubblewrap_command(
            program, Path(plain.command[0]), paths, [hide] if hide else [], as_root=as_root
        )
    except OSError as error:
        return _none(f"Bubblewrap cannot be started: {error.strerror}.", f"Reinstall it. {_OR_TRUST}")
    isolation = replace(plain, level="bubblewrap", command=tuple(command), user=_NOBODY if as_root else None)
    return _probed(isolation, "Bubblewrap does not work here", f"{_bubblewrap_mend()} {_OR_TRUST}")


def _bubblewrap_mend() -> str:
    if _APPARMOR.exists() and _APPARMOR.read_text().strip() == "1":
        return (
            "AppArmor restricts it, as on Ubuntu 24.04. Give it a profile (see docs/code-parts.md), or run: "
            "sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0."
        )
    return "It needs to make namespaces, which most containers forbid: grade outside the container."


def _as_user(plain: Isolation, user: str) -> Isolation:
    if sys.platform == "win32" or os.geteuid() != 0:
        return _none(f"Only root can run students' code as {user}.", "Grade as root, or install bubblewrap.")
    import pwd

    try:
        account = pwd.getpwnam(user)
    except KeyError:
        return _none(f"There is no user {user} to run students' code.", f"Add one: useradd {user}")
    if account.pw_uid == 0:
        return _none(f"The user {user} is root, and so isolates nothing.", "Name an unprivileged user.")
    isolation = replace(plain, level="user", user=(account.pw_uid, account.pw_gid))
    mend = "Install Python and polhode where that user can read them, such as under /opt."
    return _probed(isolation, f"Students' code cannot run as {user}", mend)


def _probed(isolation: Isolation, problem: str, mend: str) -> Isolation:
    calls = {"probe": Calls(["confined"], [[isolation.level != "trusted"]])}
    try:
        returns = run_program(isolation, read_program("probe.py", _PROBE.encode()), calls).returns["probe"]
    except SandboxError as error:
        return _none(f"{problem} ({error}).", mend)
    if returns.failure:
        return _none(f"{problem} ({(returns.failure.text or returns.failure.cause).splitlines()[-1]}).", mend)
    return isolation


def _none(problem: str, mend: str) -> Isolation:
    return Isolation("none", problem=problem, mend=mend)
