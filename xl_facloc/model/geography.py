"""Straight-line distances between points."""

import numpy as np

from xl_facloc.model.arrays import Floats

EARTH_RADIUS = {"km": 6371.0, "miles": 3958.8}
"""The mean radius, as it is conventionally rounded in each unit."""


def planar(rows: Floats, columns: Floats) -> Floats:
    """Euclidean distances between (x, y) points."""
    return np.hypot(rows[:, None, 0] - columns[None, :, 0], rows[:, None, 1] - columns[None, :, 1])


def great_circle(rows: Floats, columns: Floats, unit: str) -> Floats:
    """Haversine distances between (longitude, latitude) points in degrees."""
    a, b = np.radians(rows)[:, None, :], np.radians(columns)[None, :, :]
    haversine = np.sin((a[..., 1] - b[..., 1]) / 2) ** 2
    haversine += np.cos(a[..., 1]) * np.cos(b[..., 1]) * np.sin((a[..., 0] - b[..., 0]) / 2) ** 2
    return np.asarray(2 * EARTH_RADIUS[unit] * np.arcsin(np.sqrt(np.minimum(haversine, 1))))
