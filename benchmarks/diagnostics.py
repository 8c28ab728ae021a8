"""How long `relang lsp` takes, over stdio, from a change in a 2,000-line model to its diagnostics. Target: 300 ms."""

import asyncio
import statistics
import sys
import tempfile
import time
from pathlib import Path

from lsprotocol import types
from pygls.lsp.client import LanguageClient

UNITS = 333
CHANGES = 30
TARGET = 0.3


def model(typo: int) -> str:
    """Six lines to a unit, with a misspelt name in one of them."""
    lines = ["mission 1 y", "param rate = 2e-5 /h"]
    for unit in range(UNITS):
        pump = "pmup" if unit == typo else "pump"
        lines += [
            f'component pump_{unit} "Pump {unit}": exponential(rate * {1 + unit % 7})',
            f"component V-{unit}A, V-{unit}B: weibull(shape = 1.5, scale = {10 + unit} y)",
            f"event power_{unit}: probability({1 + unit}e-6)",
            f"block train_{unit} = series({pump}_{unit}, parallel(V-{unit}A, V-{unit}B))",
            f"gate loss_{unit} = train_{unit} or power_{unit} and power_{(unit + 1) % UNITS}",
            f"gate up_to_{unit} = loss_{unit} or {f'up_to_{unit - 1}' if unit else 'power_9'}",
        ]
    return "\n".join(lines)


async def measure(folder: Path) -> list[float]:
    """The seconds after opening the file, and after each change. Hints are asked for in between, as an editor does."""
    client = LanguageClient("benchmark", "1")
    published: asyncio.Queue[types.PublishDiagnosticsParams] = asyncio.Queue()
    client.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)(lambda params: published.put_nowait(params))
    await client.start_io(sys.executable, "-m", "relang", "lsp")
    await client.initialize_async(types.InitializeParams(types.ClientCapabilities(), root_uri=folder.as_uri()))
    uri = (folder / "plant.rel").as_uri()
    screen = types.InlayHintParams(
        types.TextDocumentIdentifier(uri), types.Range(types.Position(0, 0), types.Position(60, 0))
    )
    seconds = []
    for version in range(CHANGES + 1):
        typo = version if version % 2 else -1
        text = model(typo)
        started = time.perf_counter()
        if version:
            document = types.VersionedTextDocumentIdentifier(version, uri)
            change = types.TextDocumentContentChangeWholeDocument(text)
            client.text_document_did_change(types.DidChangeTextDocumentParams(document, [change]))
        else:
            item = types.TextDocumentItem(uri, "relang", version, text)
            client.text_document_did_open(types.DidOpenTextDocumentParams(item))
        answer = await published.get()
        seconds.append(time.perf_counter() - started)
        assert [each.range.start.line for each in answer.diagnostics] == [6 * typo + 5] * (typo >= 0), answer
        # Not awaited: the next change finds the probabilities still being computed.
        client.text_document_inlay_hint(screen)
        await asyncio.sleep(0.02)
    await client.shutdown_async(None)
    client.exit(None)
    await client.stop()
    return seconds


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        opening, *changes = asyncio.run(measure(Path(folder)))
    print(f"{len(model(-1).splitlines()):,} lines; target {TARGET * 1000:.0f} ms")
    print(f"on opening: {opening * 1000:.0f} ms")
    print(f"{CHANGES} changes: median {statistics.median(changes) * 1000:.0f} ms, worst {max(changes) * 1000:.0f} ms")
    return int(max(opening, *changes) > TARGET)


if __name__ == "__main__":
    sys.exit(main())
