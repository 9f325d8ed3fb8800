"""Our parallelism is by process, so a library's threads would only compete with it."""

import os

_THREAD_SETTINGS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "RAYON_NUM_THREADS",
)


def keep_libraries_to_one_thread() -> None:
    """Takes effect on the libraries that have not been imported yet."""
    os.environ.update(dict.fromkeys(_THREAD_SETTINGS, "1"))
