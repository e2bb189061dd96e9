"""The plane or the globe, with points as vectors, so that a matrix of distances is one matrix product.

A length is a share of the plane's extent, or an angle in radians. Sets of points have a row for each.
"""

import math
from abc import ABC, abstractmethod

import numpy as np

from xl_facloc.model.arrays import Floats, Ints, totals
from xl_facloc.model.freight.stores import row_blocks
from xl_facloc.model.geography import EARTH_RADIUS, on_sphere

ROUNDING = 5e-8
"""The most by which a length can be out. It is the root of a difference of squares."""
_LEAD = 0.4
"""An anchor's share of the pull on a site, from which it is taken exactly."""


class Surface(ABC):
    scale: float
    """The user's distance for a length of 1."""
    convex_to: float
    """The distance from a point is convex up to this length."""

    @abstractmethod
    def vectors(self, coordinates: Floats) -> Floats: ...

    @abstractmethod
    def coordinates(self, points: Floats) -> Floats:
        """Rounded to within `ROUNDING`, so that what a sheet shows is what was priced."""

    @abstractmethod
    def lengths(self, chords: Floats) -> Floats:
        """From the straight lines between points, which it may overwrite."""

    @abstractmethod
    def chords(self, lengths: Floats) -> Floats: ...

    @abstractmethod
    def left(self, at: Floats, tangents: Floats) -> Floats:
        """Each turned through a right angle."""

    @abstractmethod
    def along(self, at: Floats, headings: Floats, lengths: Floats) -> Floats: ...

    @abstractmethod
    def sines(self, lengths: Floats) -> Floats:
        """How long the line to a point is, as it looks in the tangent plane."""

    @abstractmethod
    def onto(self, vectors: Floats) -> Floats:
        """The nearest points of the surface."""

    @abstractmethod
    def tangents(self, at: Floats, vectors: Floats) -> Floats: ...

    @abstractmethod
    def shifted(self, origin: Floats, offsets: Floats) -> Floats:
        """The points so far across and up from one point. No two are further apart than their offsets are."""

    @abstractmethod
    def cover(self, points: Floats) -> tuple[Floats, float]:
        """The centre and radius of a disc. From any point outside it, one inside is nearer to all of these."""

    def distances(self, rows: Floats, columns: Floats) -> Floats:
        squares = (-2 * rows) @ columns.T
        squares += _squares(columns)
        squares += _squares(rows)[:, None]
        return self.lengths(np.sqrt(np.abs(squares, out=squares), out=squares))

    def apart(self, one: Floats, other: Floats) -> Floats:
        """The length between each pair of points."""
        return self.lengths(np.sqrt(_squares(other - one)))

    def crossings(self, one: Floats, radius: Floats, other: Floats, other_radius: Floats) -> Floats:
        """Where the circles around each pair of points cross, to the left of the way from one to the other. For circles
        that do not meet, the point of the first that is nearest to the second."""
        apart = self.apart(one, other)
        rise = self.chords(other_radius) ** 2 - self.chords(radius - apart) ** 2
        haversine = np.clip(rise / np.maximum(4 * self.sines(radius) * self.sines(apart), 1e-300), 0, 1)[:, None]
        ahead = self.tangents(one, other - one)
        ahead /= np.maximum(np.sqrt(_squares(ahead)), 1e-300)[:, None]
        heading = (1 - 2 * haversine) * ahead + 2 * np.sqrt(haversine * (1 - haversine)) * self.left(one, ahead)
        return self.along(one, heading, radius[:, None])

    def nearest(self, points: Floats, among: Floats) -> Ints:
        halves = _squares(among) / 2
        parts = [(points[rows] @ among.T - halves).argmax(axis=1) for rows in row_blocks(len(points), len(among))]
        return np.concatenate([np.zeros(0, dtype=np.int64), *parts])

    def medians(self, sites: Floats, anchors: Floats, weight: Floats, owner: Ints, steps: int) -> Floats:
        """Moves each site towards the point of least weighted distance to its own anchors.

        These are Weiszfeld's steps, but an anchor that has much of the pull is taken exactly. So a site can both
        land on an anchor and leave one.
        """
        count = len(sites)
        for _ in range(steps):
            towards = anchors - sites[owner]
            pull = weight / np.maximum(self.sines(self.lengths(np.sqrt(_squares(towards)))), 1e-12)
            np.maximum.at(hardest := np.zeros(count), owner, pull)
            leading, first = sites.copy(), np.flatnonzero((pull == hardest[owner]) & (pull > 0))
            leading[owner[first]] = anchors[first]
            has_a_leader = hardest > totals(owner, pull, count) * _LEAD
            is_leading = (_squares(anchors - leading[owner]) == 0) & has_a_leader[owner]
            pull[is_leading] = 0
            stiffness = np.maximum(totals(owner, pull, count), 1e-300)
            force = np.column_stack([totals(owner, pull * axis, count) for axis in towards.T])
            away = self.onto(sites + self.tangents(sites, force) / stiffness[:, None]) - leading
            strain, hold = stiffness * np.sqrt(_squares(away)), totals(owner, weight * is_leading, count)
            share = np.where(strain > hold, 1 - hold / np.maximum(strain, hold + 1e-300), 0)
            sites = np.where(share[:, None] > 0, self.onto(leading + share[:, None] * away), leading)
        return sites


class Plane(Surface):
    convex_to = math.inf

    def __init__(self, coordinates: Floats) -> None:
        low, high = coordinates.min(axis=0), coordinates.max(axis=0)
        self._centre, self.scale = (low + high) / 2, float((high - low).max()) or 1.0

    def vectors(self, coordinates: Floats) -> Floats:
        return np.asarray((coordinates - self._centre) / self.scale)

    def coordinates(self, points: Floats) -> Floats:
        return np.asarray(np.round(points * self.scale + self._centre, 8 - math.floor(math.log10(self.scale))))

    def lengths(self, chords: Floats) -> Floats:
        return chords

    def sines(self, lengths: Floats) -> Floats:
        return lengths

    def chords(self, lengths: Floats) -> Floats:
        return lengths

    def left(self, at: Floats, tangents: Floats) -> Floats:
        return np.asarray(tangents[:, ::-1] * (-1, 1))

    def along(self, at: Floats, headings: Floats, lengths: Floats) -> Floats:
        return at + headings * lengths

    def onto(self, vectors: Floats) -> Floats:
        return vectors

    def tangents(self, at: Floats, vectors: Floats) -> Floats:
        return vectors

    def shifted(self, origin: Floats, offsets: Floats) -> Floats:
        return origin + offsets

    def cover(self, points: Floats) -> tuple[Floats, float]:
        centre = (points.min(axis=0) + points.max(axis=0)) / 2
        return centre, float(np.sqrt(_squares(points - centre).max()))


class Globe(Surface):
    convex_to = math.pi / 2

    def __init__(self, unit: str) -> None:
        self.scale = EARTH_RADIUS[unit]

    def vectors(self, coordinates: Floats) -> Floats:
        return on_sphere(coordinates)

    def coordinates(self, points: Floats) -> Floats:
        x, y, z = points.T
        return np.asarray(np.degrees(np.column_stack([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))])).round(6))

    def lengths(self, chords: Floats) -> Floats:
        chords *= 0.5
        np.arcsin(np.minimum(chords, 1, out=chords), out=chords)
        chords *= 2
        return chords

    def sines(self, lengths: Floats) -> Floats:
        return np.sin(np.minimum(lengths, 3))  # nothing pulls any way from the antipodes

    def chords(self, lengths: Floats) -> Floats:
        return 2 * np.sin(lengths / 2)

    def left(self, at: Floats, tangents: Floats) -> Floats:
        return np.asarray(np.cross(at, tangents))

    def along(self, at: Floats, headings: Floats, lengths: Floats) -> Floats:
        return np.asarray(np.cos(lengths) * at + np.sin(lengths) * headings)

    def onto(self, vectors: Floats) -> Floats:
        size = np.sqrt(_squares(vectors))[:, None]
        return np.where(size > 1e-9, vectors / np.maximum(size, 1e-9), (1.0, 0.0, 0.0))

    def tangents(self, at: Floats, vectors: Floats) -> Floats:
        return np.asarray(vectors - at * np.einsum("ij,ij->i", at, vectors)[:, None])

    def shifted(self, origin: Floats, offsets: Floats) -> Floats:
        x, y, z = origin
        across = np.array([-y, x, 0] if abs(z) < 0.9 else [0, -z, y])
        across /= math.hypot(*across)
        up = (y * across[2] - z * across[1], z * across[0] - x * across[2], x * across[1] - y * across[0])
        angle = np.sqrt(_squares(offsets))[:, None]
        return np.asarray(np.cos(angle) * origin + np.sinc(angle / math.pi) * (offsets @ np.array([across, up])))

    def cover(self, points: Floats) -> tuple[Floats, float]:
        """Beyond 60°, the far side of the globe may be nearer to some of the points than the rim of their disc is."""
        centre = self.onto(points.mean(axis=0, keepdims=True))
        radius = float(self.distances(centre, points).max()) + ROUNDING
        return centre[0], radius if radius <= math.pi / 3 else math.pi


def _squares(vectors: Floats) -> Floats:
    return np.asarray(np.einsum("ij,ij->i", vectors, vectors))
