"""Exported kernels and whole models, as a host in Python sees them."""
import ctypes
import importlib.util

import numpy as np

from conftest import ROOT

_spec = importlib.util.spec_from_file_location("host", ROOT / "examples/embedding/with_scipy.py")
_example = importlib.util.module_from_spec(_spec)
_spec.loader.exec_module(_example)


class Kernels(_example.Kernels):
    def __init__(self, simc, program, *options, name="k"):
        self.outcome = simc("kernels", simc.write(f"{name}.sim", program).name, "--shared",
                            *options)
        self.header = (simc.folder / f"{name}.h").read_text(encoding="utf-8")
        super().__init__(str(simc.folder / f"lib{name}.so"), name)

    def terms(self):
        return [name[len(self.prefix):-len("_Input")] for name in self.description["structs"]
                if name.endswith("_Input")]

    def status(self, name, *arrays):
        """Calls a function for one member."""
        return self.library[self.prefix + name](
            *(array.ctypes for array in (self.parameters, *arrays)))

    def size(self, term):
        return int(self.constant(f"{term}_SIZE"))

    def residual(self, term, inputs):
        return self.batch(f"{term}_residual", inputs, self.size(term))

    def jacobian(self, term, inputs):
        return self.batch(f"{term}_jacobian", inputs, self.size(term), self.size(term))

    def action(self, term, inputs, directions):
        images = np.empty_like(directions)
        assert self.library[f"{self.prefix}{term}_action_batch"](
            self.parameters.ctypes, ctypes.c_size_t(len(inputs)), inputs.ctypes,
            directions.ctypes, images.ctypes) == 0
        return images

    def update(self, term, inputs):
        return self.library[f"{self.prefix}{term}_update_batch"](
            self.parameters.ctypes, ctypes.c_size_t(len(inputs)), inputs.ctypes)

    def law(self, name, inputs):
        outputs = self.structs(f"{name}_Output", len(inputs))
        assert self.library[f"{self.prefix}{name}_batch"](
            self.parameters.ctypes, ctypes.c_size_t(len(inputs)), inputs.ctypes,
            outputs.ctypes) == 0
        return outputs

    def unknowns(self, term, inputs):
        """The rows of each member of the Input that has some."""
        firsts = {name: self.description["constants"].get(f"{self.prefix}{term}_{name}_FIRST")
                  for name in inputs.dtype.names}
        return {name: slice(first, first + inputs[name][0].size)
                for name, first in firsts.items() if first is not None}

    def moved(self, term, inputs, changes, prefix=""):
        """A copy in which the unknowns, or their rates, have changed."""
        result = inputs.copy()
        for name, rows in self.unknowns(term, inputs).items():
            if prefix + name in inputs.dtype.names:
                result[prefix + name] += changes[:, rows].reshape(inputs[name].shape)
        return result


class Failure(Exception):
    pass


class Model:
    """One model of a library that `build` has made. A status of 2 or 3 raises a Failure."""

    @staticmethod
    def build(simc, program, name="m"):
        simc("--library", simc.write(f"{name}.sim", program).name, "--shared")
        return ctypes.CDLL(str(simc.folder / f"lib{name}.so"))

    def __init__(self, library, name="m"):
        self.library = library
        self.handle = ctypes.c_void_p()
        library.sim_model_message.restype = ctypes.c_char_p
        assert library[f"{name}_create"](ctypes.byref(self.handle)) == 0

    def __del__(self):
        self.library.sim_model_destroy(ctypes.byref(self.handle))

    @property
    def message(self):
        return self.library.sim_model_message(self.handle).decode()

    def __call__(self, function, *arguments):
        converted = []
        for argument in arguments:
            if isinstance(argument, np.ndarray):
                converted += [ctypes.c_size_t(argument.size), argument.ctypes]
            else:
                converted.append(argument.encode() if isinstance(argument, str) else argument)
        status = self.library[f"sim_model_{function}"](self.handle, *converted)
        if status in (2, 3):
            raise Failure(f"{status}: {self.message}")
        return status

    def set(self, name, value):
        self("set", name, np.array(value, float, ndmin=1))

    def get(self, name, count=1):
        values = np.empty(count)
        self("get", name, values)
        return values[0] if count == 1 else values

    def sizes(self, field):
        sizes = [ctypes.c_size_t() for _ in range(3)]
        self("field_sizes", field, *map(ctypes.byref, sizes))
        return [size.value for size in sizes]

    def read(self, field):
        values = np.empty(self.sizes(field)[:2])
        self("read_field", field, values)
        return values.squeeze()

    def nodes(self, field):
        positions = np.empty(self.sizes(field)[::2])
        self("read_nodes", field, positions)
        return positions.squeeze()
