"""A weighted sum over the whole past, kept up to date one step at a time."""

from __future__ import annotations

import numpy as np

from controlplan.model.symbolic import Array

_BLOCK = 128


class Convolution:
    """After the values v_0 … v_n, `add` gives Σ_j kernel[n − j] v_j, exact to rounding.

    The current block is summed directly. Finished blocks are passed on by FFT, in runs that double
    in length (Hairer, Lubich and Schlichte's method), so N steps take N log² N and not N².
    """

    def __init__(self, kernel: Array, like: Array) -> None:
        self._kernel = kernel
        self._reversed = kernel[:_BLOCK][::-1].copy()
        self._values = np.zeros((len(kernel), len(like)), dtype=like.dtype)
        self._earlier = np.zeros_like(self._values)
        self._count = 0

    def add(self, value: Array) -> Array:
        now = self._count
        within = now % _BLOCK
        if now and not within:
            self._pass_on(now, now & -now)
        self._values[now] = value
        self._count += 1
        recent = self._reversed[-within - 1 :] @ self._values[now - within : now + 1]
        return self._earlier[now] + recent

    def _pass_on(self, now: int, length: int) -> None:
        """Add what the last `length` values give to the next `length` sums."""
        past = np.fft.fft(self._values[now - length : now], 2 * length, axis=0)
        kernel = np.fft.fft(self._kernel[: 2 * length], 2 * length)
        sums = np.fft.ifft(past * kernel[:, None], axis=0)[length:]
        ahead = self._earlier[now : now + length]
        ahead += (sums if np.iscomplexobj(ahead) else sums.real)[: len(ahead)]
