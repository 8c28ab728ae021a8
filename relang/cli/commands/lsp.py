"""`relang lsp`."""

import click


@click.command(epilog="\b\nExample:\n  relang lsp")
@click.option("--stdio", is_flag=True, hidden=True, expose_value=False)  # some clients always pass it
@click.option("--clientProcessId", "editor", type=click.IntRange(min=1), hidden=True)  # as the protocol spells it
def command(editor: int | None) -> None:
    """Serve an editor over standard input and output (Language Server Protocol)."""
    import gc
    import logging

    from relang.lsp.lifecycle import end, end_with
    from relang.lsp.server import server

    # pygls logs each refused or outdated request with a traceback, though the client has been told.
    logging.getLogger("pygls").setLevel(logging.CRITICAL)
    gc.freeze()  # or each full collection would walk all of the protocol's classes between two keystrokes
    if editor:
        end_with(editor)
    server.start_io()
    end(0)
