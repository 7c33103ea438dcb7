"""Options that several commands have."""

from typing import Annotated

import typer

Port = Annotated[int, typer.Option(min=0, max=65535, metavar="N", help="The port. By default, any free one.")]
NoBrowser = Annotated[bool, typer.Option("--no-browser", help="Print the address, and do not open it.")]
Notation = Annotated[
    str | None,
    typer.Option(
        metavar="BOOK",
        help="A textbook's notation, such as taylor or taylor,momentum=H. By default, the course's.",
    ),
]
