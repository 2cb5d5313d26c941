"""The number of threads that numpy's libraries use."""

import os


def use_one_thread() -> None:
    """The matrices are small, so threads only cost time, and they could change the last bits of a float.

    It takes effect only before numpy is loaded.
    """
    for variable in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
