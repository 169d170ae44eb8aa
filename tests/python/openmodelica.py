"""The calls that OpenModelica's import of an FMU makes, and the rule by which it makes them."""

import ctypes as c

from raw import Raw


class Wrapper:
    """An imported FMU. It handles an event only when one of its conditions turns true."""

    def __init__(self, path, start, parameters, inputs, tolerance=1e-6, indicators=None):
        self.fmu = Raw(path, exchange=True).start(start).apply(parameters)
        declared = self.fmu.description.numberOfEventIndicators
        self.indicators = (c.c_double * (declared if indicators is None else indicators))()
        self.inputs, self.hysteresis, self.next_event = inputs, 1e-4 * tolerance, 0.0
        self.conditions = self.evaluate(start)

    def evaluate(self, time):
        """The model's equations, at a time that the solver may yet reject."""
        self.fmu.must("SetTime", time)
        self.fmu.apply(self.inputs)
        self.fmu.must("GetEventIndicators", self.indicators, len(self.indicators))
        self.outputs = self.fmu.outputs()
        self.fmu.must("CompletedIntegratorStep", 1, c.byref(c.c_int()), c.byref(c.c_int()))
        late = time - self.next_event > self.hysteresis * (abs(time) + 1)
        return late, [indicator > 0 for indicator in self.indicators]

    def run_to(self, time, end):
        """One step of the solver, which stops wherever bisection finds that a condition has changed."""
        while self.evaluate(end) != self.conditions:
            later = end
            while later - time > 1e-7:
                middle = (time + later) / 2
                time, later = (middle, later) if self.evaluate(middle) == self.conditions else (time, middle)
            (was_late, old_signs), (late, signs) = self.conditions, self.evaluate(later)
            if (late and not was_late) or signs != old_signs:
                self.fmu.must("EnterEventMode")
                self.next_event = self.fmu.apply(self.inputs).update()
                self.fmu.must("EnterContinuousTimeMode")
            time, self.conditions = later, self.evaluate(later)
        return self.outputs
