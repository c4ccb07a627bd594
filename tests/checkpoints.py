"""Tools of the tests of checkpoints. The reader follows docs/checkpoints.md, not the runtime."""
import os
import struct
import subprocess
import zlib

SIGNATURE = b"\x89simc checkpoint\r\n\x1a\n"
ENVIRONMENT = {"OMP_WAIT_POLICY": "passive", **os.environ}
TIME_LIMIT = 300


def sealed(body, version=2):
    """A body in its envelope."""
    head = SIGNATURE + struct.pack("<I", version) + body
    head += struct.pack("<Q", len(head) + 12)
    return head + struct.pack("<I", zlib.crc32(head))


def body_of(checkpoint):
    return checkpoint[len(SIGNATURE) + 4:-12]


def execute(folder, *command):
    return subprocess.run([str(word) for word in command], cwd=folder, env=ENVIRONMENT,
                          stdin=subprocess.DEVNULL, capture_output=True, timeout=TIME_LIMIT)


def every_checkpoint(folder, *command):
    """Runs to the end, and gives each checkpoint with what was printed after it."""
    done = execute(folder, *command, "--checkpoint", "/dev/stdout", "--checkpoint-every", "0")
    assert done.returncode in (0, 1), done.stderr
    found, printed = [], b""
    for piece in reversed(done.stdout.split(SIGNATURE)[1:]):
        piece = SIGNATURE + piece
        end = len(piece)
        while piece[end - 12:end - 4] != struct.pack("<Q", end):
            end -= 1
        printed = piece[end:] + printed
        found.append((piece[:end], printed))
    return found[::-1]


def files_in(folder):
    return {str(path.relative_to(folder)): path.read_bytes()
            for path in sorted(folder.rglob("*")) if path.is_file()}


class Reader:
    """Takes a checkpoint's body apart, and notes where its whole numbers are."""

    NODES = {1: (1, 2, 3, 4, 4, 8, 6), 2: (1, 3, 6, 9, 10, 27, 18)}

    def __init__(self, checkpoint):
        self.body, self.at, self.wholes = body_of(checkpoint), 0, []
        self.identity, self.pause = self.text(), self.text()
        self.settings = dict(self.list(lambda: (self.text(), self.value())))
        self.inputs = self.list(lambda: (self.text(), self.whole(8), self.whole(4)))
        self.variables = dict(self.list(lambda: (self.text(), self.value())))
        self.meshes = self.list(self.mesh)
        self.fields = dict(self.list(self.field))
        self.modes = dict(self.list(self.spectrum))
        self.failed_checks = self.whole(4)
        self.printed = self.list(self.print)
        self.counters = dict(self.list(lambda: (self.text(), self.whole(8))))
        self.files = dict(self.list(self.file))
        self.solvers = self.list(self.solver)
        assert self.at == len(self.body)

    def take(self, count):
        self.at += count
        return self.body[self.at - count:self.at]

    def whole(self, width):
        self.wholes.append((self.at, width))
        return int.from_bytes(self.take(width), "little")

    def reals(self, count):
        return list(struct.unpack(f"<{count}d", self.take(8 * count)))

    def text(self):
        return self.take(self.whole(4)).decode()

    def list(self, item):
        return [item() for _ in range(self.whole(4))]

    def value(self):
        return self.list(self.text) if self.whole(1) else self.reals(self.whole(4))

    def cell(self):
        number, shape, degree = self.whole(8), self.whole(1), self.whole(1)
        return number, [self.whole(4) for _ in range(self.NODES[degree][shape])]

    def mesh(self):
        return {"key": self.text(), "standing": self.whole(1),
                "arguments": self.reals(self.whole(4)),
                "dimension": self.whole(1), "regular": self.whole(1),
                "nodes": self.list(lambda: (self.whole(8), self.reals(3))),
                "cells": self.list(self.cell),
                "groups": self.list(lambda: (self.text(), self.whole(4), self.whole(1),
                                             self.list(lambda: self.whole(4))))}

    def field(self):
        key = self.text()
        field = {"mesh": self.whole(4), "outdated": self.whole(1), "dimension": self.whole(1),
                 "members at": self.at + 4,
                 "members": self.list(lambda: [self.whole(width) for width in (8, 4, 1, 1)]),
                 "family": self.text(), "degree": self.whole(4),
                 "size": self.whole(4) * self.whole(4)}
        field["copies"] = dict(self.list(lambda: (self.text(), self.reals(field["size"]))))
        return key, field

    def spectrum(self):
        key, values = self.text(), self.list(lambda: complex(*self.reals(2)))
        self.list(lambda: self.reals(2 * len(values) * self.fields[self.text()]["size"]))
        return key, values

    def print(self):
        heading = self.text(), self.whole(1), self.whole(1)
        return heading, [self.whole(4) for _ in range(self.whole(1))], self.value()

    def file(self):
        name = self.text()
        if name.endswith(".pvd"):
            return name, self.reals(self.whole(4))
        if name.endswith(".csv"):
            return name, (self.text(), self.whole(8), self.whole(4))
        return name, self.list(lambda: (self.text(), self.text(), self.reals(2 * self.whole(4))))

    def solver(self):
        solver = {"system": self.text(), "approach": self.whole(1), "wish": self.whole(1),
                  "size": self.whole(4), "iterations": self.reals(2), "signature": self.whole(8)}
        count = sum(self.list(lambda: self.whole(4)))
        solver["columns"] = [self.whole(4) for _ in range(count)]
        solver["values"] = self.reals(count)
        return solver
