"""Speed beside the peers, as a Markdown table. `make bench` runs it.

python benchmarks/run.py PEERS_BIN_FOLDER [grade compare check build scale]
"""

import json
import os
import platform
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path

import formulas
import peer_nbgrader
from courses import FIVE_EXERCISES, TWENTY_PARTS, WITHOUT_PDFS, Course
from processes import POLHODE, Command, run, seconds

from grader.authoring.bank import load_bank

Row = tuple[
    str, str, str, str, str
]  # the work, polhode's figure, what stands beside it, the ratio, the target
_STUDENTS, _FORMULAS = 300, 2000


def _target(text: str, met: bool) -> str:
    return f"{text}: {'met' if met else 'MISSED'}"


def _in_turn(ours: Callable[[], float], theirs: Callable[[], float], rounds: int = 1) -> tuple[float, float]:
    """Medians of ours taken before, between and after theirs, since a shared machine's speed drifts."""
    own, other = [ours()], []
    for _ in range(rounds):
        other.append(theirs())
        own.append(ours())
    return statistics.median(own), statistics.median(other)


def _figure_seconds() -> float:
    bank = load_bank()
    drawn = [bank[name].draw(seed, "goldstein") for name in FIVE_EXERCISES for seed in range(_STUDENTS)]
    started = time.perf_counter()
    for blueprint, outcome in drawn:
        blueprint.figure(outcome.point)
    return time.perf_counter() - started


@dataclass
class Bench:
    peers: Path
    scratch: Path

    @cached_property
    def twenty(self) -> Course:
        return Course.made(self.scratch / "twenty", _STUDENTS, TWENTY_PARTS)

    @cached_property
    def five(self) -> Course:
        return Course.made(self.scratch / "five", _STUDENTS, FIVE_EXERCISES)

    def grade(self) -> Iterator[Row]:
        peer = partial(peer_nbgrader.seconds_a_student, self.peers, self.scratch / "nbgrader", parts=20)
        ours, theirs = _in_turn(self.twenty.grading_seconds, peer)
        ratio = theirs / (ours / _STUDENTS)
        yield (
            "`grade`, 300 students, 20 parts",
            f"{ours:.2f} s, or {1000 * ours / _STUDENTS:.1f} ms a student",
            f"`nbgrader autograde`: {theirs:.2f} s a student",
            f"{ratio:.0f} times faster",
            _target("200", ratio >= 200),
        )

    def compare(self) -> Iterator[Row]:
        file = self.scratch / "cases.jsonl"
        expected = formulas.write_cases(file, _FORMULAS)

        def misjudged(command: Command) -> int:
            verdicts = [json.loads(line)["verdict"] for line in run(command, self.scratch).splitlines()]
            return sum(got != wanted for got, wanted in zip(verdicts, expected, strict=True))

        own: Command = [POLHODE, "compare", "--jsonl", file]
        peer: Command = [self.peers / "python", Path(__file__).with_name("peer_sympy.py"), file]
        our_faults, their_faults = misjudged(own), misjudged(peer)
        ours, theirs = _in_turn(
            partial(seconds, own, self.scratch), partial(seconds, peer, self.scratch, repeats=1), rounds=2
        )
        yield (
            f"`compare`, {_FORMULAS:,} distinct formulas",
            f"{ours:.2f} s, {our_faults} misjudged",
            f"`parse_expr` and `simplify`: {theirs:.1f} s, {their_faults} misjudged",
            f"{theirs / ours:.0f} times faster",
            _target("50", theirs >= 50 * ours),
        )

    def check(self) -> Iterator[Row]:
        importing = partial(seconds, [sys.executable, "-c", "import sympy"], self.scratch, repeats=3)
        ours, theirs = _in_turn(self.twenty.checking_seconds, importing, rounds=5)
        yield (
            "`check`, 20 parts",
            f"{ours:.2f} s",
            f"`import sympy`: {theirs:.2f} s",
            f"{ours / theirs:.2f} times as long",
            _target("1.5", ours <= 1.5 * theirs),
        )

    def build(self) -> Iterator[Row]:
        grading, building = _in_turn(
            partial(self.five.grading_seconds, 3), partial(self.five.building_seconds, repeats=1), rounds=3
        )
        yield (
            "`build`, 300 students, 5 exercises, with figures, without PDFs",
            f"{building:.2f} s",
            f"`grade`: {grading:.2f} s",
            f"{building / grading:.1f} times as long",
            _target("3", building <= 3 * grading),
        )
        yield "its figures, drawn alone on one core", f"{_figure_seconds():.1f} s", "", "", ""
        pdfs = self.five.building_seconds(f"{WITHOUT_PDFS},pdf", repeats=1) - building
        yield "its PDFs", f"{pdfs:.1f} s more", "", "", ""

    def scale(self) -> Iterator[Row]:
        large = Course.made(self.scratch / "large", 10 * _STUDENTS, TWENTY_PARTS)
        for name, small, big, megabytes in (
            ("grade", self.twenty.grading_seconds(), large.grading_seconds(1), large.grading_megabytes()),
            (
                "build",
                self.twenty.building_seconds(),
                large.building_seconds(repeats=1),
                large.building_megabytes(),
            ),
        ):
            yield (
                f"`{name}`, 3,000 students, 20 parts",
                f"{big:.1f} s, {megabytes:.0f} MB",
                f"300 students: {small:.2f} s",
                f"{big / small:.1f} times as long",
                _target("12, and 500 MB", big <= 12 * small and megabytes < 500),
            )


if __name__ == "__main__":
    peers, *names = sys.argv[1:]
    print(f"Python {platform.python_version()}, {os.cpu_count()} cores, {platform.machine()}\n")
    print("| work | polhode | beside | ratio | target |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(peers).absolute(), Path(folder))
        for name in names or ("grade", "compare", "check", "build", "scale"):
            for row in getattr(bench, name)():
                print(f"| {' | '.join(row)} |", flush=True)
