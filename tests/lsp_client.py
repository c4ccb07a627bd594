"""A small client of the Language Server Protocol, and the fixture that connects it to `simc lsp`.

In a text that is given to `Client.at`, the mark § stands where the cursor is.
Test files both import this and load it as a plug-in, hence PYTEST_DONT_REWRITE.
"""
import json
import os
import re
import select
import subprocess
import textwrap

import pytest

from conftest import COMPILER

TIME_LIMIT = 120
MARKDOWN = {"textDocument": {"hover": {"contentFormat": ["markdown", "plaintext"]}}}


def lines_of(text):
    return re.split(r"\r\n|\r|\n", text)


def width(text):
    return len(text.encode("utf-16-le")) // 2


def position_after(text):
    lines = lines_of(text)
    return {"line": len(lines) - 1, "character": width(lines[-1])}


def offset_of(text, position):
    """Fails unless the position lies in the text, and between two characters."""
    start = [0, *(end.end() for end in re.finditer(r"\r\n|\r|\n", text))][position["line"]]
    line = lines_of(text)[position["line"]]
    assert 0 <= position["character"] <= width(line)
    return start + len(line.encode("utf-16-le")[:2 * position["character"]].decode("utf-16-le"))


def covered(text, span):
    start, end = offset_of(text, span["start"]), offset_of(text, span["end"])
    assert start <= end
    return text[start:end]


def frame(message):
    body = message if isinstance(message, bytes) else json.dumps(message).encode()
    return b"Content-Length: %d\r\n\r\n%s" % (len(body), body)


class Client:
    def __init__(self, folder):
        self.folder = folder
        self.process = subprocess.Popen([COMPILER, "lsp"], cwd=folder, bufsize=0,
                                        stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.unread = b""
        self.count = 0
        self.texts = {}
        self.published = []

    def write(self, data):
        while data:
            data = data[self.process.stdin.write(data):]

    def read(self):
        """The next message. Fails on any byte that is not part of one."""
        while True:
            header, end, rest = self.unread.partition(b"\r\n\r\n")
            length = end and int(re.fullmatch(rb"Content-Length: (\d+)", header)[1])
            if end and len(rest) >= length:
                self.unread = rest[length:]
                return json.loads(rest[:length])
            assert select.select([self.process.stdout], [], [], TIME_LIMIT)[0], "no message came"
            more = os.read(self.process.stdout.fileno(), 1 << 16)
            assert more, "the server has gone"
            self.unread += more

    def notify(self, method, **parameters):
        self.write(frame({"jsonrpc": "2.0", "method": method, "params": parameters}))

    def ask(self, method, **parameters):
        """Sends a request, and gives its id."""
        self.count += 1
        self.write(frame({"jsonrpc": "2.0", "id": self.count, "method": method,
                          "params": parameters}))
        return self.count

    def response(self):
        while "id" not in (message := self.read()):
            self.published.append(message["params"])
        return message

    def request(self, method, **parameters):
        number = self.ask(method, **parameters)
        response = self.response()
        assert response["id"] == number and "result" in response, response
        return response["result"]

    def start(self, capabilities=MARKDOWN):
        result = self.request("initialize", rootUri=self.folder.as_uri(), capabilities=capabilities)
        self.notify("initialized")
        return result

    def stop(self):
        assert self.request("shutdown") is None
        self.notify("exit")
        assert self.process.wait(TIME_LIMIT) == 0

    def uri(self, name):
        return name if ":" in str(name) else (self.folder / name).as_uri()

    def put(self, text, name="main.sim"):
        """Opens a document, or replaces its text."""
        is_open, self.texts[name] = name in self.texts, text
        if is_open:
            return self.change([{"text": text}], name)
        self.count += 1
        self.notify("textDocument/didOpen", textDocument={
            "uri": self.uri(name), "languageId": "sim", "version": self.count, "text": text})
        return self.count

    def change(self, changes, name="main.sim"):
        self.count += 1
        self.notify("textDocument/didChange", contentChanges=changes,
                    textDocument={"uri": self.uri(name), "version": self.count})
        return self.count

    def edit(self, start, end, insertion, name="main.sim"):
        text = self.texts[name]
        self.texts[name] = text[:start] + insertion + text[end:]
        span = {"start": position_after(text[:start]), "end": position_after(text[:end])}
        return self.change([{"range": span, "text": insertion}], name)

    def diagnostics(self, name="main.sim", version=None):
        """The next that are published for the document, or those of one version."""
        while True:
            news = self.published.pop(0) if self.published else self.read()["params"]
            if news["uri"] == self.uri(name) and version in (None, news["version"]):
                return news["diagnostics"]

    def check(self, text, name="main.sim"):
        return self.diagnostics(name, self.put(text, name))

    def faults(self, text, name="main.sim"):
        """The line of each diagnostic, from 1, and the text that it covers."""
        text = textwrap.dedent(text)
        return sorted((fault["range"]["start"]["line"] + 1, covered(text, fault["range"]))
                      for fault in self.check(text, name))

    def at(self, method, marked, name="main.sim", **more):
        before, after = marked.split("§")
        self.put(before + after, name)
        return self.request(f"textDocument/{method}", textDocument={"uri": self.uri(name)},
                            position=position_after(before), **more)

    def hover(self, marked):
        result = self.at("hover", marked)
        return result and result["contents"]["value"]

    def completions(self, marked):
        return {item["label"]: item for item in self.at("completion", marked)["items"]}


@pytest.fixture
def raw_client(tmp_path):
    """One that has said nothing yet, in a folder whose name a URI must encode."""
    folder = tmp_path / "Wärme 100%"
    folder.mkdir()
    client = Client(folder)
    yield client
    with client.process:
        client.process.kill()


@pytest.fixture
def client(raw_client):
    raw_client.start()
    yield raw_client
    raw_client.stop()
