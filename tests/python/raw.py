"""The FMI functions called one by one, with no master in between to check or tidy the calls."""

import ctypes as c
import functools
import tempfile
import zipfile
from pathlib import Path

import fmpy

OK, ERROR = 0, 3
LOG2 = c.CFUNCTYPE(None, c.c_void_p, c.c_char_p, c.c_int, c.c_char_p, c.c_char_p)
LOG3 = c.CFUNCTYPE(None, c.c_void_p, c.c_int, c.c_char_p, c.c_char_p)
# Inputs that keep any unit busy; each unit gets those that it has.
BUSY = {"setpointOffset": 0.1, "measuredPower": 2.3e7, "powerRequest": 1e6, "disturbance": 1e7}
NAMES3 = {
    "GetFMUstate": "GetFMUState",
    "SetFMUstate": "SetFMUState",
    "FreeFMUstate": "FreeFMUState",
    "SerializedFMUstateSize": "SerializedFMUStateSize",
    "SerializeFMUstate": "SerializeFMUState",
    "DeSerializeFMUstate": "DeserializeFMUState",
}
TYPES = {"Real": c.c_double, "Float64": c.c_double, "String": c.c_char_p}


class EventInfo(c.Structure):
    _fields_ = [("flags", c.c_int * 4), ("defined", c.c_int), ("time", c.c_double)]


@functools.cache
def unpack(path):
    folder = Path(tempfile.mkdtemp(dir=path.parent))
    zipfile.ZipFile(path).extractall(folder)
    return (
        folder,
        fmpy.read_model_description(str(path), validate=False),
        next(folder.glob("binaries/*/*.so")),
    )


class Raw:
    def __init__(self, path, exchange=False, token=None, resources=..., logger=True, name=b"unit", logging=0):
        self.folder, self.description, library = unpack(path)
        self.library = c.CDLL(str(library))
        self.two, self.exchange = self.description.fmiVersion == "2.0", exchange
        self.prefix = "fmi2" if self.two else "fmi3"
        self.variables = {variable.name: variable for variable in self.description.modelVariables}
        self.log, self.categories, self.time = [], set(), 0.0
        token = (token or self.description.guid).encode()
        resources = str(self.folder / "resources") if resources is ... else resources
        resources = resources if resources is None else resources.encode()

        def record(*arguments):
            self.log.append((arguments[-3], arguments[-1].decode()))
            self.categories.add(arguments[-2].decode())

        self.logger = (LOG2 if self.two else LOG3)(record) if logger else None
        if self.two:
            callbacks = (c.c_void_p * 5)(c.cast(self.logger, c.c_void_p))
            make, arguments = (
                "fmi2Instantiate",
                (name, int(not exchange), token, resources, callbacks, 0, logging),
            )
        elif exchange:
            make, arguments = (
                "fmi3InstantiateModelExchange",
                (name, token, resources, 0, logging, None, self.logger),
            )
        else:
            make = "fmi3InstantiateCoSimulation"
            arguments = (
                name,
                token,
                resources,
                0,
                logging,
                0,
                0,
                None,
                c.c_size_t(0),
                None,
                self.logger,
                None,
            )
        getattr(self.library, make).restype = c.c_void_p
        self.handle = c.c_void_p(getattr(self.library, make)(*arguments))

    def __del__(self):
        getattr(self.library, f"{self.prefix}FreeInstance")(self.handle)

    def call(self, name, *arguments):
        """The status. Python's floats pass as doubles and its integers as sizes."""
        wrap = {float: c.c_double, int: c.c_size_t}
        arguments = [wrap.get(type(argument), lambda same: same)(argument) for argument in arguments]
        return getattr(self.library, self.prefix + (name if self.two else NAMES3.get(name, name)))(
            self.handle, *arguments
        )

    def must(self, name, *arguments):
        assert self.call(name, *arguments) == OK, self.log

    def transfer(self, verb, kind, references, values):
        count = len(references)
        return self.call(
            verb + kind, (c.c_uint * count)(*references), count, values, *([] if self.two else [count])
        )

    def set(self, name, value):
        variable = self.variables[name]
        values = (TYPES.get(variable.type, c.c_int) * 1)(value.encode() if isinstance(value, str) else value)
        return self.transfer("Set", variable.type, [variable.valueReference], values)

    def apply(self, values):
        for name, value in values.items():
            if name in self.variables and self.variables[name].causality != "output":
                assert self.set(name, value) == OK, self.log
        return self

    def outputs(self):
        outputs = [variable for variable in self.variables.values() if variable.causality == "output"]
        values = (c.c_double * len(outputs))()
        assert (
            self.transfer("Get", outputs[0].type, [output.valueReference for output in outputs], values) == OK
        ), self.log
        return {output.name: value for output, value in zip(outputs, values, strict=True)}

    def enter(self, start=0.0, stop=None):
        self.time = start
        arguments = (0, 0.0, start, int(stop is not None), stop or 0.0)
        if self.two:
            self.must("SetupExperiment", *arguments)
        self.must("EnterInitializationMode", *(() if self.two else arguments))
        return self

    def start(self, start=0.0, stop=None):
        self.enter(start, stop).must("ExitInitializationMode")
        return self

    def try_step(self, size, time=None):
        flags = [] if self.two else [c.byref(c.c_double()) for _ in range(4)]
        status = self.call("DoStep", self.time if time is None else time, size, 1, *flags)
        self.time += size if status == OK else 0
        return status

    def step(self, size, count=1):
        for _ in range(count):
            assert self.try_step(size) == OK, self.log
        return self

    def update(self):
        """One event iteration; returns the time of the next event."""
        if self.two:
            info = EventInfo()
            self.must("NewDiscreteStates", c.byref(info))
            assert info.defined and not any(info.flags)
            return info.time
        flags, time = [c.c_bool(True) for _ in range(5)], c.c_double()
        self.must("UpdateDiscreteStates", *map(c.byref, flags), c.byref(time))
        assert [flag.value for flag in flags] == [False] * 4 + [True]
        return time.value

    def state(self):
        state = c.c_void_p()
        self.must("GetFMUstate", c.byref(state))
        return state

    def serialise(self):
        state, size = self.state(), c.c_size_t()
        self.must("SerializedFMUstateSize", state, c.byref(size))
        buffer = c.create_string_buffer(size.value)
        self.must("SerializeFMUstate", state, buffer, size)
        self.must("FreeFMUstate", c.byref(state))
        assert not state
        return buffer.raw

    def restore(self, saved):
        state = c.c_void_p()
        status = self.call("DeSerializeFMUstate", saved, len(saved), c.byref(state))
        if status == OK:
            self.must("SetFMUstate", state)
            self.must("FreeFMUstate", c.byref(state))
        return status

    def refusal(self, status):
        """The one message that goes with a refused call."""
        assert status == ERROR
        ((level, message),) = (entry for entry in self.log if entry[0] != 1)
        assert level == ERROR
        self.log.clear()
        return message
