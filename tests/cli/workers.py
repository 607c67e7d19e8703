"""Start worker processes in each of the ways that Python has. Its default varies by version."""

import multiprocessing
from contextlib import contextmanager

START_METHODS = multiprocessing.get_all_start_methods()


@contextmanager
def started_by(method):
    usual = multiprocessing.get_start_method(allow_none=True)
    multiprocessing.set_start_method(method, force=True)
    try:
        yield
    finally:
        multiprocessing.set_start_method(usual, force=True)
