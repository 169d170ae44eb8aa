"""HELICS, with a time limit on every call that waits for another process.

A call that has timed out stays blocked in its thread, so the process must end with `os._exit`.
"""

import json
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from typing import Any, NamedTuple
from uuid import uuid4

from ._study import StudyError

try:
    import helics  # type: ignore[import-untyped, import-not-found, unused-ignore]
except ImportError:
    raise SystemExit("a federation needs HELICS; install thermofleet[federation]") from None

# With this core only the broker listens, and each federate makes one connection to it.
CORE = "tcp_ss"
# HELICS's own heartbeat would end the study at a time of its choosing, without naming a federate.
OPTIONS = "--disable_timer --loglevel=no_print"
ANSWER_TIME = 2.0


class Address(NamedTuple):
    host: str
    port: int

    def __str__(self) -> str:
        return f"{self.host}:{self.port}"


class LinkError(StudyError):
    """Another process stopped the study, or did not answer."""


class LinkTimeout(LinkError):
    """Another process did not answer."""


def serve(address: Address, federates: int) -> None:
    """Runs a broker until its federates have left."""
    options = f"{OPTIONS} --federates={federates} --local_interface={address.host} --port={address.port}"
    try:
        broker = helics.helicsCreateBroker(CORE, "broker", f"{options} --reuse_address --timeout=2s")
    except helics.HelicsException as error:
        raise StudyError(f"cannot listen on {address}: {error}") from None
    if not helics.helicsBrokerIsConnected(broker):
        raise StudyError(f"cannot listen on {address}")
    print(f"listening on {address}", flush=True)
    while not helics.helicsBrokerWaitForDisconnect(broker, 200):
        pass


class Link:
    """A federate that publishes and reads JSON, in which floats keep every bit."""

    def __init__(self, name: str, broker: Address, timeout: float) -> None:
        self.worker = ThreadPoolExecutor(1)
        self.publications: dict[str, Any] = {}
        self.subscriptions: dict[str, Any] = {}
        options = f"{OPTIONS} --client --broker_address={broker.host} --brokerport={broker.port}"
        core_name = f"{name}-{uuid4().hex}"
        info = helics.helicsCreateFederateInfo()
        helics.helicsFederateInfoSetCoreTypeFromString(info, CORE)
        helics.helicsFederateInfoSetCoreName(info, core_name)
        helics.helicsFederateInfoSetFlagOption(info, helics.HELICS_FLAG_UNINTERRUPTIBLE, True)
        self.core = None
        try:
            self.core = self.within(
                timeout, helics.helicsCreateCore, CORE, core_name, f"{options} --timeout={timeout}s"
            )
            self.federate = self.within(timeout, helics.helicsCreateValueFederate, name, info)
        except LinkError as error:
            # The broker would wait for ever for a refused federate's core, unless that says goodbye.
            if self.core is not None:
                with suppress(LinkError):
                    self.within(ANSWER_TIME, helics.helicsCoreDisconnect, self.core)
            raise StudyError(f"cannot join the broker at {broker}: {error}") from None

    def within(self, timeout: float, call: Callable[..., object], *arguments: object) -> object:
        future = self.worker.submit(call, *arguments)
        if not wait([future], timeout).done:
            raise LinkTimeout(f"no answer within {timeout:g} s")
        try:
            return future.result()
        except helics.HelicsException as error:
            raise LinkError(str(error)) from None

    def declare(self, publications: Sequence[str], subscriptions: Sequence[str]) -> None:
        for key in publications:
            self.publications[key] = helics.helicsFederateRegisterGlobalTypePublication(
                self.federate, key, "string", ""
            )
        for key in subscriptions:
            self.subscriptions[key] = helics.helicsFederateRegisterSubscription(self.federate, key, "")

    def publish(self, key: str, value: dict[str, Any]) -> None:
        try:
            helics.helicsPublicationPublishString(self.publications[key], json.dumps(value))
        except helics.HelicsException as error:
            raise LinkError(str(error)) from None

    def read(self, key: str) -> dict[str, Any] | None:
        """What was published since the last reading, if anything."""
        if not helics.helicsInputIsUpdated(self.subscriptions[key]):
            return None
        return dict(json.loads(helics.helicsInputGetString(self.subscriptions[key])))

    def initialise(self, timeout: float) -> None:
        self.within(timeout, helics.helicsFederateEnterInitializingMode, self.federate)

    def execute(self, timeout: float) -> None:
        self.within(timeout, helics.helicsFederateEnterExecutingMode, self.federate)
        # Unlike the other calls, this one returns quietly when another federate has raised an error.
        if helics.helicsFederateGetState(self.federate) != helics.HELICS_STATE_EXECUTION:
            raise LinkError("the study was stopped before its first step; see what the hub printed")

    def advance(self, time: float, timeout: float) -> None:
        self.within(timeout, helics.helicsFederateRequestTime, self.federate, time)

    def ask(self, targets: Sequence[str], question: str) -> dict[str, Any]:
        """The answers of those targets that give one. It works while another call is blocked."""

        def ask_one(target: str) -> object:
            return helics.helicsQueryExecute(helics.helicsCreateQuery(target, question), self.federate)

        pool = ThreadPoolExecutor(len(targets))
        futures = {pool.submit(ask_one, target): target for target in targets}
        done = wait(futures, ANSWER_TIME).done
        pool.shutdown(wait=False)
        answers = {futures[future]: future.result() for future in done if not future.exception()}
        return {
            target: answer
            for target, answer in answers.items()
            if not (isinstance(answer, dict) and "error" in answer)
        }

    def abort(self, reason: str) -> None:
        """Ends the study for every federate that still listens."""

        def tell_the_broker() -> None:
            helics.helicsFederateGlobalError(self.federate, -1, reason)
            # That only queues the error, which an exit now would lose. The core sends it, then disconnects.
            helics.helicsCoreWaitForDisconnect(self.core, round(1e3 * ANSWER_TIME))

        wait([ThreadPoolExecutor(1).submit(tell_the_broker)], ANSWER_TIME)

    def leave(self) -> None:
        with suppress(LinkError):
            self.within(ANSWER_TIME, helics.helicsFederateDisconnect, self.federate)
