"""URIs, files that change behind the editor's back, and the server's start and end."""

import json
import subprocess
import sys

import pytest
from lsprotocol import types


async def test_answers_go_to_the_uris_that_the_client_sent(editor):
    model, library = "Unit #2 Ü%41/plant.rel", "Unit #2 Ü%41/my pumps.rel"
    editor.save(library, "component pump")
    editor.save(model, '\ufeffblock b = series(pump, fna); import "my pumps.rel"')
    (fault,) = await editor.open(model)
    assert editor.covered(model, fault.range) == "fna"
    await editor.type(model, '\ufeffblock b = series(pump); import "my pumps.rel"')
    renamed = await editor.rename(model, "pump)", "p")
    assert renamed == {library: "component p", model: '\ufeffblock b = series(p); import "my pumps.rel"'}


async def test_a_linked_model_imports_what_is_beside_the_link_and_follows_it(editor):
    editor.save("common/plant.rel", 'import "parts.csv"\nblock b = series(pump)')
    for site, value in (("north", "0.125"), ("south", "0.375")):
        editor.save(f"{site}/parts.csv", f"name,q\npump,{value}")
        (editor.folder / site / "plant.rel").symlink_to(editor.folder / "common/plant.rel")
        assert await editor.open(f"{site}/plant.rel", editor.texts["common/plant.rel"]) == []
        assert value in await editor.hover(f"{site}/plant.rel", "b =")
    editor.save("north/parts.csv", "name,q\npump,0.0625")
    assert "0.0625" in await editor.hover("north/plant.rel", "b =")
    (watchers,) = (each.register_options["watchers"] for each in editor.registrations)
    assert {"**/*.csv", "**/*.xlsx", "**/*.rel"} <= {watcher["globPattern"] for watcher in watchers}
    editor.save("north/parts.csv", "name,q\nfan,0.5")
    change = types.FileEvent(editor.uri("north/parts.csv"), types.FileChangeType.Changed)
    editor.client.workspace_did_change_watched_files(types.DidChangeWatchedFilesParams([change]))
    assert [each.message for each in await editor.diagnostics("north/plant.rel")] == ["unknown name `pump`"]


def started(*arguments):
    command = [sys.executable, "-m", "relang", "lsp", *arguments]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)


def ask(server, method, **fields):
    body = json.dumps({"jsonrpc": "2.0", "method": method, **fields}).encode()
    server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
    server.stdin.flush()
    if "id" not in fields:
        return None
    headers = dict(line.split(b":") for line in iter(server.stdout.readline, b"\r\n"))
    return json.loads(server.stdout.read(int(headers[b"Content-Length"])))


@pytest.mark.parametrize("is_shut_down", [True, False])
def test_shutdown_and_exit(is_shut_down):
    with started() as server:
        assert ask(server, "shutdown", id=1)["error"]["code"] == -32002
        ask(server, "initialize", id=2, params={"capabilities": {}})
        if is_shut_down:
            assert ask(server, "shutdown", id=3)["result"] is None
            assert ask(server, "shutdown", id=4)["error"]["code"] == -32600
        ask(server, "exit")
        assert server.wait(60) == (0 if is_shut_down else 1)


def test_the_server_ends_with_its_editor():
    with (
        subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as editor,
        started(f"--clientProcessId={editor.pid}") as server,
    ):
        assert "result" in ask(server, "initialize", id=1, params={"capabilities": {}})
        editor.communicate(b"\n")
        assert server.wait(60) == 1
