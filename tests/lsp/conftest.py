import asyncio
import sys

import pytest
from lsprotocol import types
from pytest_lsp import client_capabilities, make_test_lsp_client


class Editor:
    """Speaks of files by name, and of places by the text that starts there."""

    def __init__(self, client, folder, encoding, registrations):
        self.registrations = registrations
        self.client, self.folder, self.encoding = client, folder, encoding
        self.texts = {}
        self.version = 0

    def uri(self, name):
        return name if name.startswith("untitled:") else (self.folder / name).as_uri()

    def document(self, name):
        return types.TextDocumentIdentifier(self.uri(name))

    def save(self, name, text):
        self.texts[name] = text
        (self.folder / name).parent.mkdir(exist_ok=True)
        (self.folder / name).write_bytes(text.encode())

    def send(self, name, text, opening):
        self.texts[name], self.version = text, self.version + 1
        if opening:
            item = types.TextDocumentItem(self.uri(name), "relang", self.version, text)
            self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))
        else:
            document = types.VersionedTextDocumentIdentifier(self.version, self.uri(name))
            changes = [types.TextDocumentContentChangeWholeDocument(text)]
            self.client.text_document_did_change(types.DidChangeTextDocumentParams(document, changes))

    async def open(self, name, text=None):
        self.send(name, self.texts[name] if text is None else text, opening=True)
        return await self.diagnostics(name)

    async def type(self, name, text):
        self.send(name, text, opening=False)
        return await self.diagnostics(name)

    async def diagnostics(self, name):
        """The next that are published."""
        self.client.diagnostics.pop(self.uri(name), None)
        async with asyncio.timeout(60):
            while self.uri(name) not in self.client.diagnostics:
                await asyncio.sleep(0.005)
        return list(self.client.diagnostics[self.uri(name)])

    def at(self, name, text):
        before = self.texts[name][: self.texts[name].index(text)]
        units = len(before.rpartition("\n")[2].encode(self.encoding)) // len("a".encode(self.encoding))
        return {"text_document": self.document(name), "position": types.Position(before.count("\n"), units)}

    def offset(self, name, position):
        lines = self.texts[name].split("\n")
        size = position.character * len("a".encode(self.encoding))
        column = len(lines[position.line].encode(self.encoding)[:size].decode(self.encoding))
        return sum(len(line) + 1 for line in lines[: position.line]) + column

    def covered(self, name, where):
        return self.texts[name][self.offset(name, where.start) : self.offset(name, where.end)]

    def edited(self, name, edits):
        text = self.texts[name]
        for edit in sorted(edits, key=lambda edit: edit.range.start, reverse=True):
            start, end = self.offset(name, edit.range.start), self.offset(name, edit.range.end)
            text = text[:start] + edit.new_text + text[end:]
        return text

    async def hover(self, name, text):
        found = await self.client.text_document_hover_async(types.HoverParams(**self.at(name, text)))
        return found and found.contents.value

    async def hints(self, name):
        whole = types.Range(types.Position(0, 0), types.Position(100_000, 0))
        found = await self.client.text_document_inlay_hint_async(types.InlayHintParams(self.document(name), whole))
        return {hint.position.line: hint.label for hint in found}

    async def rename(self, name, text, new_name):
        params = types.RenameParams(**self.at(name, text), new_name=new_name)
        changes = (await self.client.text_document_rename_async(params)).changes
        return {each: self.edited(each, changes[self.uri(each)]) for each in self.texts if self.uri(each) in changes}


@pytest.fixture
async def editor(tmp_path, request):
    """A new server over stdio, and a client with the capabilities of a real editor."""
    name, encoding = getattr(request, "param", ("visual-studio-code", "utf-16-le"))
    client = make_test_lsp_client()
    registrations = []
    client.feature(types.CLIENT_REGISTER_CAPABILITY)(lambda params: registrations.extend(params.registrations))
    await client.start_io(sys.executable, "-m", "relang", "lsp")
    await client.initialize_session(types.InitializeParams(client_capabilities(name), root_uri=tmp_path.as_uri()))
    yield Editor(client, tmp_path, encoding, registrations)
    await client.shutdown_session()
    await client.stop()
    assert not client.messages
