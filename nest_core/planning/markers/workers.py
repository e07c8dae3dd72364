"""Where candidate markers are nested: on this computer's cores, or on a Dask cluster."""

import logging
import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial

from nest_core.errors import InputError
from nest_core.i18n import tr
from nest_core.model import Job
from nest_core.planning.markers.candidates import Outcome, nest_candidate

MOST_THREADS = 8
CONNECT_SECONDS = 10


@dataclass(frozen=True)
class Workers:
    executor: Executor
    count: int
    nest: Callable[[Job], Outcome] = nest_candidate
    is_remote: bool = False
    """Remote workers can fail or fall silent, and the plan must go on without them."""


@contextmanager
def local_workers(threads: int | None) -> Iterator[Workers]:
    """Threads suffice, since the kernels release the interpreter, and they cannot outlive a killed run."""
    count = threads or min(os.cpu_count() or 1, MOST_THREADS)
    closing = threading.Event()
    executor = ThreadPoolExecutor(count)
    try:
        yield Workers(executor, count, partial(nest_candidate, stop=closing.is_set))
    finally:
        closing.set()
        executor.shutdown(cancel_futures=True)


@contextmanager
def dask_workers(address: str) -> Iterator[Workers]:
    """The scheduler gives a lost worker's markers to the others."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(tr('--dask needs Dask. Install it with: pip install "raskroy[dask]"')) from None
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)  # The plan reports failures in its own words.
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        message = tr("No Dask scheduler answers at {address}. Check the address, or leave out --dask.", address=address)
        raise InputError(message) from error
    with client:
        try:
            client.wait_for_workers(1, timeout=CONNECT_SECONDS)
        except TimeoutError:
            raise InputError(tr("The Dask cluster at {address} has no workers. Start one.", address=address)) from None
        yield Workers(client.get_executor(pure=False), sum(client.nthreads().values()), is_remote=True)
