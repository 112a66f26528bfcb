"""The commands. Each imports its stage when it runs, so that `--help` is quick."""

from typing import Annotated

from typer import Exit, Option, Typer

from diogenes.cli import designs, dies, embedding
from diogenes.cli.terminal import show

app = Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="Exit status: 0 done, 1 a check failed, 2 bad input or a missing tool, "
    "3 the request cannot be met.",
)


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        show(f"diogenes {version('diogenes')}")
        raise Exit


@app.callback()
def _diogenes(
    version: Annotated[
        bool, Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Design fault-tolerant processor arrays: from a connection graph to Verilog and GDS."""


for _command in (
    *(designs.run, embedding.embed, embedding.explore, embedding.rotations, dies.repair),
    *(designs.verify, embedding.partition, designs.sweep, designs.init, designs.schema),
    embedding.families,
):
    app.command()(_command)
