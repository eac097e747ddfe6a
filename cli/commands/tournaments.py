"""Playing a tournament from a file, here or on a server."""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any, BinaryIO, get_args

import click

from cli import terminal
from cli.client import Client, address, with_key
from cli.files import existing_file, read_document


def _from_file(command: Callable[..., None]) -> Callable[..., None]:
    """The options that `run` and `submit` share. The command gets the file as `document`."""

    @click.argument("file", type=existing_file)
    @click.option("--json", "shape", flag_value="json", help="Print the results document.")
    @click.option("--csv", "shape", flag_value="csv", help="Print the ranking as CSV.")
    @click.option(
        "--top",
        type=click.IntRange(0),
        default=25,
        show_default=True,
        help="Rows of the table; 0 for all.",
    )
    @click.option("--noise", type=float, help="In place of the file's.")
    @click.option("--rounds", type=int, help="In place of the file's.")
    @click.option("--seed", type=int, help="In place of the file's.")
    @click.option("--encoding", help="Of a table, where that cannot be told, such as cp1251.")
    @functools.wraps(command)
    def with_document(*leading: Any, file: BinaryIO, encoding: str | None, **options: Any) -> None:
        document = read_document(file, encoding)
        given = {field: options.pop(field) for field in ("noise", "rounds", "seed")}
        if isinstance(document, dict):
            document |= {field: value for field, value in given.items() if value is not None}
        command(*leading, document=document, **options)

    return with_document


def _print(results: terminal.Document, shape: str | None, top: int) -> None:
    if shape == "json":
        terminal.print_json(results)
    elif shape == "csv":
        from engine import Standing, exports

        rows = [Standing(**row) for row in results["ranking"]]
        click.echo(exports.ranking_csv(rows).encode(), nl=False)
    else:
        terminal.print_results(results, top)


@click.command()
@_from_file
@click.option(
    "--plots",
    "plots_dir",
    type=click.Path(file_okay=False, path_type=Path),
    help="Write plots, as SVG and PNG, to this folder.",
)
@click.option("--threads", type=click.IntRange(1), help="[default: the cores]")
def run(
    document: Any, shape: str | None, top: int, plots_dir: Path | None, threads: int | None
) -> None:
    """Play a request (JSON), a strategy table (CSV) or a competition's bundle, with no server."""
    from engine import plots, run_tournament
    from engine.competition.bundle import as_bundle
    from store.settings import load_settings

    bundle = as_bundle(document)
    if plots_dir:
        plots_dir.mkdir(parents=True, exist_ok=True)
    terminal.announce_compiling()
    with terminal.progress_bar("Playing") as progress:
        request = bundle.request if bundle else document
        outcome = run_tournament(
            request, limits=load_settings(), threads=threads, progress=progress
        )
    _print(outcome.results.model_dump(mode="json"), shape, top)
    if plots_dir:
        for name in plots.available_plots(outcome.results):
            for image_format in get_args(plots.ImageFormat):
                image = plots.draw(
                    name, outcome.results, outcome.matrices.__getitem__, image_format
                )
                (plots_dir / f"{name}.{image_format}").write_bytes(image)
        terminal.say(f"The plots are in {plots_dir}.")
    if bundle:
        if differences := bundle.differences(outcome.results):
            raise click.ClickException(
                f"the bundle's standings are wrong in {len(differences)} places: {differences[0]}"
            )
        terminal.say("The bundle's standings are confirmed.")


@click.command()
@with_key
@_from_file
def submit(client: Client, document: Any, shape: str | None, top: int) -> None:
    """Play a request (JSON) or a strategy table (CSV) on a server. Ctrl-C cancels the job."""
    job = client.call("POST", address("tournaments"), document)
    path = address("tournaments", job["id"])
    terminal.say(f"Tournament {job['id']}")
    try:
        with terminal.progress_bar("Playing") as progress:
            while job["status"] in ("queued", "running"):
                job = client.call("GET", path, params={"wait": 0.5})
                progress(job["progress"])
    except KeyboardInterrupt:
        client.call("POST", f"{path}/cancel")
        raise
    _print(client.call("GET", f"{path}/results"), shape, top)
