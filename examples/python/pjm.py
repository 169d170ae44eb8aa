"""PJM's regulation score of 2012 in plain NumPy, as docs/methods/control.md states it."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

WINDOW = 30


def score(request: np.ndarray, response: np.ndarray, step: float = 2.0) -> float:
    """Of one hour. `step` must divide 10 s."""
    request, response = (series.reshape(-1, round(10 / step)).mean(axis=1) for series in (request, response))
    size = np.abs(request).mean()
    asked, answers = (sliding_window_view(series, WINDOW) for series in (request, response))
    asked_rise, answer_rise = (
        np.polyfit(np.arange(WINDOW) / WINDOW, rows.T, 1)[0] for rows in (asked, answers)
    )
    parts = []
    for start, window in enumerate(asked):
        shifts = slice(start, start + WINDOW + 1)
        if window.std() < 0.01 * size:
            likeness = 1 - np.abs(answer_rise[shifts] - asked_rise[start]) / size
        else:
            likeness = np.corrcoef(window, answers[shifts])[0, 1:]
        delay = np.minimum(1, (WINDOW - np.arange(len(likeness))) / (WINDOW - 1))
        parts.append(np.max(np.where(likeness > 0, likeness + delay, 0)))
    error = min(np.abs(response - request).mean(), np.abs(response[1:] - request[:-1]).mean())
    return float((np.mean(parts) + max(0, 1 - error / size)) / 3)


def hourly(request: np.ndarray, response: np.ndarray, step: float = 2.0) -> list[tuple[float, float]]:
    """The RMS error and the score of each whole hour."""
    hour = round(3600 / step)
    hours = (series[: len(series) // hour * hour].reshape(-1, hour) for series in (request, response))
    return [
        (float(np.sqrt(np.mean((got - asked) ** 2))), score(asked, got, step))
        for asked, got in zip(*hours, strict=True)
    ]
