"""`simc lsp` keeps to the protocol, and outlasts whatever it is sent."""
import json
import os
import random
import re
import shutil
import signal
import time
from pathlib import Path

import pytest

from conftest import COMPILER, ROOT
from lsp_client import TIME_LIMIT, covered, frame, position_after

pytest_plugins = ["lsp_client"]

START = {"line": 0, "character": 0}


def error_code(client):
    return client.response()["error"]["code"]


def hover_at_start(client):
    return client.ask("textDocument/hover", textDocument={"uri": client.uri("main.sim")},
                      position=START)


def test_requests_belong_between_initialize_and_shutdown(raw_client):
    hover_at_start(raw_client)
    assert error_code(raw_client) == -32002
    capabilities = raw_client.start()["capabilities"]
    assert capabilities["hoverProvider"] and capabilities["definitionProvider"]
    assert "." in capabilities["completionProvider"]["triggerCharacters"]
    raw_client.ask("initialize", capabilities={})
    assert error_code(raw_client) == -32600
    raw_client.request("shutdown")
    hover_at_start(raw_client)
    assert error_code(raw_client) == -32600
    raw_client.notify("exit")
    assert raw_client.process.wait(TIME_LIMIT) == 0


@pytest.mark.parametrize("says_exit", [True, False])
def test_status_is_1_without_shutdown(raw_client, says_exit):
    raw_client.start()
    if says_exit:
        raw_client.notify("exit")
    else:
        raw_client.process.stdin.close()
    assert raw_client.process.wait(TIME_LIMIT) == 1


@pytest.mark.sanitize
def test_bad_messages_get_errors_and_the_session_goes_on(client):
    for message, code in [
            (frame(b"{nonsense"), -32700), (frame(b""), -32700),
            (b"Content-Length: many\r\n\r\n", -32700), (b"Content-Length: -4\r\n\r\n", -32700),
            (frame([1, 2]), -32600), (frame({"id": 1}), -32600),
            (frame({"id": [], "method": "shutdown"}), -32600),
            (frame({"id": "a", "method": "$/other"}), -32601),
            (frame({"id": 2, "method": "textDocument/hover", "params": 3}), -32602)]:
        client.write(message)
        assert error_code(client) == code, message
    client.write(frame({"id": 9, "result": None}))
    for method in "didOpen", "didChange", "didClose", "didSave", "unheardOf":
        client.notify(f"textDocument/{method}", textDocument=7)
    hover_at_start(client)
    assert client.response() == {"jsonrpc": "2.0", "id": client.count, "result": None}


def test_a_message_may_come_in_pieces_and_with_other_headers(client):
    body = json.dumps({"id": "ρ", "method": "none"}, ensure_ascii=False).encode()
    other = b"Content-Type: application/vscode-jsonrpc; charset=utf-8\r\n"
    for byte in other + frame(body).lower():
        client.write(bytes([byte]))
    assert client.response()["id"] == "ρ"


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_positions_count_utf16_units(client, line_end):
    text = f'\ufefflet ρ = 1; print "😀", ρ, a{line_end}print "𝛼😀", ρ + b{line_end}'
    assert client.faults(text) == [(1, "a"), (2, "b")]
    place = text.index("b")
    faults = client.diagnostics(version=client.edit(place, place + 1, f"ρ{line_end}print é"))
    assert [covered(client.texts["main.sim"], fault["range"]) for fault in faults] == ["a", "é"]
    assert covered(text, client.at("hover", text.replace("ρ +", "§ρ +"))["range"]) == "ρ"


def test_text_that_is_not_sound_unicode_keeps_its_positions(client):
    client.put("")
    for character in rb"\ud83d", rb"\uDE00", b"\xe9":
        message = {"method": "textDocument/didChange", "params": {
            "textDocument": {"uri": client.uri("main.sim"), "version": 0},
            "contentChanges": [{"text": 'print "@", a'}]}}
        client.write(frame(json.dumps(message).encode().replace(b"@", character)))
        [fault] = client.diagnostics(version=0)
        assert fault["range"]["start"] == {"line": 0, "character": 11}


def test_changes_apply_in_order_and_stop_at_the_end_of_a_line(client):
    client.put("print 1\nprint 2")
    beyond = {"line": 0, "character": 99}
    version = client.change([{"text": "let a = 1\nprint a"},
                             {"range": {"start": beyond, "end": beyond}, "text": " + b"}])
    [fault] = client.diagnostics(version=version)
    assert covered("let a = 1 + b", fault["range"]) == "b"


def test_a_burst_of_keystrokes_is_checked_once(client):
    client.check("print 1")
    client.process.send_signal(signal.SIGSTOP)
    for _ in range(100):
        version = client.edit(7, 7, "0")
    client.process.send_signal(signal.SIGCONT)
    assert client.read()["params"]["version"] == version


def test_memory_does_not_grow_with_edits(client):
    def resident_kilobytes_after(rounds):
        for count in range(rounds):
            client.hover(f"# {'x' * 100_000}\nlet §a = {count}")
        status = Path(f"/proc/{client.process.pid}/status").read_text()
        return int(re.search(r"VmRSS:\s*(\d+)", status)[1])

    settled = resident_kilobytes_after(5)
    assert resident_kilobytes_after(40) - settled < 1500


def start_endless_check(client):
    """Gives the process that waits for the mesh."""
    os.mkfifo(client.folder / "pipe.msh")
    client.put('mesh m = load("pipe.msh")')
    for _ in range(100 * TIME_LIMIT):
        for children in Path(f"/proc/{client.process.pid}/task").glob("*/children"):
            if numbers := children.read_text().split():
                return int(numbers[0])
        time.sleep(0.01)
    pytest.fail("no check was started")


def test_a_crash_is_a_diagnostic_and_a_request_can_be_cancelled(client):
    os.kill(start_endless_check(client), signal.SIGKILL)
    assert "could not finish" in client.diagnostics()[0]["message"]
    client.notify("$/cancelRequest", id=hover_at_start(client))
    assert error_code(client) == -32800
    assert client.check("print 1") == []


@pytest.mark.verify
def test_an_endless_check_gives_way(client):
    start_endless_check(client)
    assert client.faults("print a", "other.sim") == [(1, "a")]


def test_a_script_that_waits_for_nothing_gets_its_diagnostics(raw_client):
    raw_client.start()
    raw_client.put("print a")
    raw_client.stop()
    assert len(raw_client.published[0]["diagnostics"]) == 1


def test_a_program_cannot_read_the_protocol(client):
    client.check('let f = table("/dev/stdin")\nprint f(1 [s])')
    assert client.faults("print a") == [(1, "a")]


PIECES = ["", "", "(", ")", "[", "]", "{", "}", ".", ",", '"', "=", "\n", "\r\n", "#", "\0", "1",
          "😀", "ρ", "m.", "let ", "if ", "import ", "material ", "function f(", "return ", " [mm]"]
METHODS = ["hover", "definition", "references", "completion", "signatureHelp", "documentSymbol"]


def own_ranges(value, uri):
    if isinstance(value, dict) and value.get("uri", uri) == uri:
        if "range" in value:
            yield value["range"]
        value = list(value.values())
    for item in value if isinstance(value, list) else []:
        yield from own_ranges(item, uri)


@pytest.mark.sanitize
def test_random_edits_and_requests(client):
    """SIMC_LSP_ROUNDS makes it longer."""
    programs = sorted([*ROOT.glob("examples/*/*.sim"), *ROOT.glob("stdlib/*.sim")])
    for seed in range(int(os.environ.get("SIMC_LSP_ROUNDS", 8))):
        chance = random.Random(seed)
        path = chance.choice(programs)
        client.put(path.read_text(encoding="utf-8"), path)
        for _ in range(5):
            text = client.texts[path]
            start = chance.choice([word.end() for word in re.finditer(r"(?m)#.*|\w+|[^\s]", text)])
            end = start + chance.choice([0, 0, 1, 3, 40])
            end += text[end - 1:end + 1] == "\r\n"
            version = client.edit(start, end, chance.choice(PIECES), path)
            text = client.texts[path]
            position = position_after(text[:start])
            results = [client.request(f"textDocument/{method}", position=position,
                                      textDocument={"uri": client.uri(path)})
                       for method in chance.sample(METHODS, 2)]
            for span in own_ranges(results, client.uri(path)):
                covered(text, span)
        for fault in client.diagnostics(path, version):
            assert "could not finish" not in fault["message"], text
            covered(text, fault["range"])
        client.notify("textDocument/didClose", textDocument={"uri": client.uri(path)})
        del client.texts[path]


NEOVIM_SESSION = """
local function ask(method, line, character)
  vim.api.nvim_win_set_cursor(0, {line, character})
  local replies = vim.lsp.buf_request_sync(0, method, vim.lsp.util.make_position_params(), 60000)
  return select(2, next(replies)).result
end
local function faults(count)
  vim.wait(60000, function() return #vim.diagnostic.get(0) == count end)
  return vim.tbl_map(function(it) return {it.lnum, it.col, it.end_col} end, vim.diagnostic.get(0))
end

vim.cmd("edit rod.sim")
local seen = {opened = faults(1)}
seen.hover = vim.lsp.util.convert_input_to_markdown_lines(ask("textDocument/hover", 5, 6).contents)
vim.api.nvim_buf_set_text(0, 4, 11, 4, 16, {"1 [kg/m^3]", "print integral(1, rod.x"})
vim.api.nvim_buf_set_lines(0, -1, -1, true, {"print nothing"})
seen.edited = faults(2)
seen.completion = vim.tbl_map(function(it) return it.word end,
  vim.lsp.util.text_document_completion_list_to_complete_items(
    ask("textDocument/completion", 6, 22), "x"))
vim.lsp.util.jump_to_location(ask("textDocument/definition", 4, 15)[1], "utf-16")
seen.definition = {vim.fn.expand("%:t"), vim.api.nvim_get_current_line()}
vim.fn.writefile({vim.fn.json_encode(seen)}, "seen.json")
"""


@pytest.mark.skipif(not shutil.which("nvim"), reason="no Neovim")
def test_neovim_with_the_manuals_set_up(simc):
    manual = (ROOT / "docs/language_server.md").read_text(encoding="utf-8")
    simc.write("init.lua", re.search(r"```lua\n(.*?)```", manual, re.DOTALL)[1])
    simc.write("session.lua", NEOVIM_SESSION)
    simc.write("rod.sim", """\
        import heat
        param ρ = 7800 [kg/m^3]
        mesh rod = grid(0, 1 [m], divisions = 4)
        let law = heat.flux
        print ρ + wrong
        """)
    homes = {f"XDG_{kind}_HOME": str(simc.cache) for kind in ("CONFIG", "DATA", "CACHE", "STATE")}
    simc.execute("nvim", "--headless", "-n", "-i", "NONE", "-u", "init.lua",
                 "-c", "luafile session.lua", "-c", "qall!",
                 env={**homes, "PATH": f"{COMPILER.parent}:{os.environ['PATH']}"})
    seen = json.loads((simc.folder / "seen.json").read_text(encoding="utf-8"))
    assert seen["opened"] == [[4, 11, 16]]
    assert "param: a scalar in kg/m^3" in seen["hover"]
    assert [line for line, _, _ in seen["edited"]] == [5, 6]
    assert seen["completion"] == ["xmin", "xmax"]
    assert seen["definition"] == ["heat.sim", "function flux(T, k) = -k*grad(T)"]


def test_formatting_replaces_the_text_unless_it_is_broken(client):
    def edits(text):
        client.put(text)
        return client.request("textDocument/formatting", options={"tabSize": 8},
                              textDocument={"uri": client.uri("main.sim")})

    assert edits("let ρ=1+2\r\nlet b= ρ") == [{
        "range": {"start": START, "end": {"line": 1, "character": 8}},
        "newText": "let ρ = 1 + 2\nlet b = ρ\n"}]
    assert edits("let a = 1\n") == edits("let a=(") == []
