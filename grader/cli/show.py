"""`polhode show`: one variant of an exercise."""

from collections.abc import Iterator
from typing import Annotated

import typer

from grader.cli.options import Notation
from grader.cli.shelf import Shelf
from grader.files import to_json
from grader.problem import Problem


def command(
    exercise: Annotated[str, typer.Argument(help="An id from `polhode list`.")],
    seed: Annotated[int, typer.Option(metavar="N", help="Another number gives another variant.")] = 0,
    notation: Notation = None,
    solution: Annotated[bool, typer.Option("--solution", help="Add the worked solution.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print its entry in variant.json.")] = False,
) -> None:
    """Print one variant of an exercise, in Markdown.

    Example: polhode show gyroscope --seed 7 --solution
    """
    shelf = Shelf.here()
    found = shelf.bank[shelf.ids([exercise])[0]]
    problem = found.variant(seed, notation=notation or shelf.notation, figure=not as_json)
    if not as_json:
        print(*_paragraphs(problem, solution), sep="\n\n")
        return
    entry = problem.public()
    if solution:
        for public, part in zip(entry["parts"], problem.parts, strict=True):
            public |= {"answer": part.answer, "working": part.working}
    print(to_json(entry, indent=2), end="")


def _paragraphs(problem: Problem, solution: bool) -> Iterator[str]:
    from grader.handouts.hints import lettered, plain_hint
    from grader.handouts.stubs import described

    yield from (f"# {problem.title}", problem.statement)
    if problem.figure:
        yield f"Figure: {problem.figure.alt}"
    for part in problem.parts:
        yield from (f"## {part.label} ({part.name})", part.prompt)
        yield from (f"{letter}. {option}" for letter, option in lettered(part.form.options))
        if part.form.function:
            yield described(part.form.function)
        yield plain_hint(part.form)
        if solution:
            typed = f"```python\n{part.answer}\n```" if part.form.function else f"As typed: `{part.answer}`"
            yield from ("### Solution", part.working, typed)
