"""The arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from diogenes.book.options import METHODS

ConfigFile = Annotated[Path, Argument(metavar="CONFIG", help="A YAML config.")]
Folder = Annotated[Path, Argument(metavar="DIR", help="A folder that `run` wrote.")]
GraphText = Annotated[
    str, Argument(metavar="GRAPH", help="A graph file, or a family such as mesh:8x8.")
]
Settings = Annotated[
    list[str] | None,
    Option("--set", metavar="KEY=VALUE", help="Override a config key, as in array.spares=3."),
]
Json = Annotated[bool, Option("--json", help="Print one JSON value and nothing else.")]
Format = Annotated[str | None, Option(help="The graph file's format; detected by default.")]
ParallelLinks = Annotated[
    bool, Option("--parallel-links", help="Keep repeated edges as separate links.")
]
NamedPorts = Annotated[
    bool, Option("--named-ports", help="Use the graph's port names, and minimise roles.")
]
Host = Annotated[str | None, Option(metavar="VERTEX", help="The vertex that is the outside world.")]
Method = Annotated[str, Option(help=f"One of {', '.join(METHODS)}.")]
MaxPages = Annotated[int | None, Option(metavar="K", help="The most pages allowed.")]
MaxWidth = Annotated[int | None, Option(metavar="W", help="The most slots in one bundle.")]
MaxSpan = Annotated[
    int | None, Option(metavar="L", help="The longest edge allowed, in places on the spine.")
]
BookKind = Annotated[
    str | None, Option(help="The rule of the pages: stack (the default), queue or mixed.")
]
Bundles = Annotated[
    str, Option(help="pages, for a bundle on each page, or auto, for the cheapest hardware.")
]
Stacks = Annotated[int | None, Option(metavar="S", help="The most stacks in a mixed book.")]
Queues = Annotated[int | None, Option(metavar="Q", help="The most queues in a mixed book.")]
Before = Annotated[list[str] | None, Option(metavar="U,V", help="Put U west of V; repeatable.")]
NextTo = Annotated[list[str] | None, Option(metavar="U,V", help="Put U beside V; repeatable.")]
OnPage = Annotated[
    list[str] | None, Option(metavar="U,V,K", help="Put the edge U-V on page K; repeatable.")
]
Effort = Annotated[int, Option(metavar="N", help="The budget of work; results repeat exactly.")]
TimeLimit = Annotated[float | None, Option(metavar="S", help="Stop after this many seconds.")]
Seed = Annotated[int, Option(metavar="N", min=0, help="The seed of the random choices.")]
