"""The settings that give linear algebra its number of threads, read once when it loads.

Our matrices are small: more than one thread is slower, and changes the last digits.
"""

BLAS_THREAD_VARIABLES = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)
