import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

import grpc
from google.protobuf.message import Message

from ._engine import Engine
from ._errors import ClusterError, UsageError
from ._options import in_python_terms

Response = TypeVar("Response", bound=Message)

_SERVICE = "/superstep.v1.JobService/"
_FIRST_CONTACT_SECONDS = 10.0
_RECONNECT_SECONDS = 120.0
_CALL_SECONDS = 30.0
_PAUSE_SECONDS = 0.2
_SETTLED_SECONDS = 3.0

_CHANNEL_OPTIONS: list[tuple[str, int | str]] = [
    ("grpc.enable_http_proxy", 0),
    ("grpc.use_local_subchannel_pool", 1),
    ("grpc.initial_reconnect_backoff_ms", 100),
    ("grpc.max_reconnect_backoff_ms", 1_000),
    # Despite its name, this is how long a master that never completes the handshake is waited for.
    ("grpc.min_reconnect_backoff_ms", 3_000),
    # Without pings, a stream from a frozen or cut-off master would stay silent for ever.
    ("grpc.keepalive_time_ms", 2_000),
    ("grpc.http2.ping_timeout_ms", 8_000),
    ("grpc.keepalive_timeout_ms", 8_000),
    ("grpc.http2.max_pings_without_data", 0),
]

_Code = grpc.StatusCode
_TRANSIENT = {_Code.UNAVAILABLE, _Code.DEADLINE_EXCEEDED, _Code.CANCELLED}
_MISUSE = {_Code.INVALID_ARGUMENT, _Code.NOT_FOUND, _Code.FAILED_PRECONDITION}


@dataclass(frozen=True)
class Tls:
    """PEM bytes. Without `ca`, gRPC's own authorities are trusted; `cert` and `key` are for mutual TLS."""

    ca: bytes | None = None
    cert: bytes | None = None
    key: bytes | None = field(default=None, repr=False)
    server_name: str | None = None


@dataclass
class _Search:
    """The time left to find a leader, and why each master was passed over."""

    started_at: float | None = None
    reasons: dict[str, str] = field(default_factory=dict)


class Connection:
    """Makes calls on whichever master leads, and repeats them when it is lost."""

    def __init__(
        self,
        addresses: Sequence[str],
        token: str,
        tls: Tls | None,
        patience: float | None,
        engine: Engine | None = None,
    ) -> None:
        self.engine = engine
        self._is_closed = False
        self._addresses = addresses
        self._channels = [_dial(address, tls) for address in addresses]
        self._metadata = (("authorization", f"Bearer {token}"),)
        self._patience = patience
        self._leader = 0
        self._has_answered = False

    def call(
        self, method: str, request: Message, response: type[Response], *, patience: float | None = None
    ) -> Response:
        def attempt(channel: grpc.Channel) -> bytes:
            send: Any = channel.unary_unary(_SERVICE + method)
            timeout = patience or _CALL_SECONDS
            return bytes(send(request.SerializeToString(), metadata=self._metadata, timeout=timeout))

        return response.FromString(self._repeat(attempt, patience))

    def send(
        self, method: str, requests: Callable[[], Iterator[Message]], response: type[Response]
    ) -> Response:
        """A call with a stream of requests, which starts over after a reconnect."""

        def attempt(channel: grpc.Channel) -> bytes:
            # gRPC reads the requests on a thread of its own, and would turn their error into UNKNOWN.
            raised: list[Exception] = []

            def serialized() -> Iterator[bytes]:
                try:
                    yield from (request.SerializeToString() for request in requests())
                except Exception as error:
                    raised.append(error)
                    raise

            send: Any = channel.stream_unary(_SERVICE + method)
            try:
                return bytes(send(serialized(), metadata=self._metadata))
            except grpc.RpcError:
                if raised:
                    raise raised[0] from None
                raise

        return response.FromString(self._repeat(attempt, None))

    def stream(
        self, method: str, request: Message, response: type[Response]
    ) -> Iterator[tuple[int, Response]]:
        """Responses with their position in the stream, which starts over from 0 after a reconnect."""
        search = _Search()
        furthest = -1
        while True:
            receive: Any = self._channel().unary_stream(_SERVICE + method)
            call = receive(request.SerializeToString(), metadata=self._metadata)
            answered_at = float("inf")
            try:
                for position, message in enumerate(call):
                    self._has_answered = True
                    answered_at = min(answered_at, time.monotonic())
                    if position > furthest:
                        furthest, search.started_at = position, None
                    yield position, response.FromString(message)
                return
            except grpc.RpcError as error:
                # A stream that keeps breaking at once, at the same position, must not renew the time limit.
                if time.monotonic() - answered_at > _SETTLED_SECONDS:
                    search.started_at = None
                self._pass_over(error, search, None)
            finally:
                call.cancel()

    def close(self) -> None:
        self._is_closed = True
        for channel in self._channels:
            channel.close()
        if self.engine:
            self.engine.stop()

    def _channel(self) -> grpc.Channel:
        if self._is_closed:
            raise UsageError("the client is closed: read a job's result inside its `with` block")
        if self.engine:
            self.engine.check_running()
        return self._channels[self._leader]

    def _repeat(self, attempt: Callable[[grpc.Channel], bytes], patience: float | None) -> bytes:
        search = _Search()
        while True:
            try:
                answer = attempt(self._channel())
            except grpc.RpcError as error:
                self._pass_over(error, search, patience)
            else:
                self._has_answered = True
                return answer

    def _pass_over(self, error: grpc.RpcError, search: _Search, patience: float | None) -> None:
        """Moves on to the next master, or raises if the error is final or time is up."""
        address, details = self._addresses[self._leader], error.details() or error.code().name
        if error.code() == _Code.UNAUTHENTICATED:
            raise ClusterError(f"the master at {address} refused the token") from None
        if error.code() not in _TRANSIENT:
            raise (UsageError if error.code() in _MISUSE else ClusterError)(
                in_python_terms(details)
            ) from None

        search.reasons[address] = details
        search.started_at = search.started_at or time.monotonic()
        limit = patience or self._patience
        limit = limit or (_RECONNECT_SECONDS if self._has_answered else _FIRST_CONTACT_SECONDS)
        if time.monotonic() - search.started_at >= limit and len(search.reasons) == len(self._addresses):
            reasons = "; ".join(f"{master}: {reason}" for master, reason in search.reasons.items())
            raise ClusterError(f"no master answered within {limit:g} s ({reasons})") from None
        self._leader = (self._leader + 1) % len(self._addresses)
        if self._leader == 0:
            time.sleep(_PAUSE_SECONDS)


def _dial(address: str, tls: Tls | None) -> grpc.Channel:
    if tls is None:
        return grpc.insecure_channel(address, _CHANNEL_OPTIONS)
    naming = [("grpc.ssl_target_name_override", tls.server_name)] if tls.server_name else []
    credentials = grpc.ssl_channel_credentials(tls.ca, tls.key, tls.cert)
    return grpc.secure_channel(address, credentials, [*_CHANNEL_OPTIONS, *naming])
