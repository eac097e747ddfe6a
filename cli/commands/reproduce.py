"""The paper's table and figures."""

from pathlib import Path

import click

from cli import terminal


@click.command()
@click.argument("name", required=False)
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    default="reproduction",
    show_default=True,
)
@click.option(
    "--full", is_flag=True, help="Use the paper's run lengths: about an hour of one core."
)
@click.option(
    "--requests",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="A folder of edited requests.",
)
def reproduce(name: str | None, out: Path, full: bool, requests: Path | None) -> None:
    """Recompute the paper: table1, fig2 to fig6, figS1 to figS3, or all of them."""
    from engine import paper

    terminal.announce_compiling()
    comparisons = []
    for figure in [name] if name else paper.NAMES:
        with terminal.progress_bar(figure if figure in paper.NAMES else "Computing") as progress:
            comparisons += paper.reproduce(
                figure, out, full=full, requests=requests, progress=progress
            )
    paper.write_summary(comparisons, out)
    columns = "figure", "quantity", "paper", "ours", "verdict"
    terminal.print_table([{c: getattr(row, c) for c in columns} for row in comparisons], columns)
    terminal.say(f"Plots, tables and requests are in {out}.")
