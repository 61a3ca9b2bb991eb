from . import _wire
from ._options import in_python_terms


class SuperstepError(Exception):
    """A failure whose message is written for the user."""

    user_stack = ""
    """The frames of the job's own code, when that threw."""


class UsageError(SuperstepError):
    """A wrong option, algorithm, parameter or job id."""


class InputError(SuperstepError):
    """An input that is missing or cannot be read."""


class JobError(SuperstepError):
    """The job's own code failed, or the graph does not suit the algorithm."""


class JobTimeoutError(SuperstepError):
    """The job ran past its timeout."""


class CancelledError(SuperstepError):
    """The job was cancelled."""


class ClusterError(SuperstepError):
    """The master, the workers or Redis could not be reached, or refused."""


_ERROR_OF_KIND = {
    "usage": UsageError,
    "input": InputError,
    "job": JobError,
    "timeout": JobTimeoutError,
    "cancelled": CancelledError,
}


def error_of(failure: _wire.Failure) -> SuperstepError:
    message = failure.message if failure.stack else in_python_terms(failure.message)
    error = _ERROR_OF_KIND.get(failure.kind, ClusterError)(message)
    error.user_stack = failure.stack
    return error
