"""`relang edit`"""

import os
import sys

import click


@click.command(epilog="\b\nExample:\n  relang edit plant.rel")
@click.argument("file", required=False)
@click.option("--example", metavar="NAME", help="Begin a new file from this example, such as road_trip.")
@click.option("--port", metavar="N", type=click.IntRange(0, 65535), help="The port.  [default: a free one]")
@click.option("--no-browser", is_flag=True, help="Only print the address.")
@click.option(
    "--time-limit", metavar="SECONDS", type=click.FloatRange(0, 1e6, min_open=True), default=60, show_default=True,
    help="For each answer on the page.",
)  # fmt: skip
def command(file: str | None, example: str | None, port: int | None, no_browser: bool, time_limit: float) -> None:
    """Build and change a model by its picture, in the browser. FILE need not exist yet."""
    import gc
    import threading
    import webbrowser
    from contextlib import suppress

    from relang.workbench import catalogue
    from relang.workbench.app import Workbench
    from relang.workbench.model_file import ModelFile
    from relang.workbench.serving import Server, listen

    if not (file or example):
        raise click.UsageError("name a .rel file, new or existing, or give --example")
    starter = catalogue.example(example) if example else ""
    if example and file and os.path.exists(file):
        raise click.UsageError(f"{file} exists already; leave out --example to open it, or choose another name")
    path = file or f"{example}.rel"
    server = Server(Workbench(ModelFile(path), time_limit, starter), listen(path, port))
    click.echo(f"Editing {path}. Ctrl-C stops the server; this address opens the page:", err=True)
    click.echo(server.url)
    if not no_browser:
        threading.Thread(target=webbrowser.open, args=(server.url,), daemon=True).start()
    gc.freeze()
    with suppress(KeyboardInterrupt):
        server.run()
    # A save has ended by now, and a thread may still be inside the kernel, where Python cannot end it.
    sys.stdout.flush()
    os._exit(0)
