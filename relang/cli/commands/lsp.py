"""`relang lsp`."""

import click


@click.command(epilog="\b\nExample:\n  relang lsp")
@click.option("--stdio", is_flag=True, hidden=True, expose_value=False)  # some clients always pass it
def command() -> None:
    """Serve an editor over standard input and output (Language Server Protocol)."""
    import gc
    import logging
    import os

    from relang.lsp.server import server

    # pygls logs each refused or outdated request with a traceback, though the client has been told.
    logging.getLogger("pygls").setLevel(logging.CRITICAL)
    gc.freeze()  # or each full collection would walk all of the protocol's classes between two keystrokes
    server.start_io()
    # There is nothing to save, and a thread may still be inside the kernel, where Python cannot end it.
    os._exit(0)
