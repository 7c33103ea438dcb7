"""Lays marks out on the page: scale, hidden lines, arrowheads, labels and the frame round them."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from grader.authoring.sketch import svg
from grader.authoring.sketch.geometry import Array, View, along, arc, distances, hull, length
from grader.authoring.sketch.marks import COLORS, Dot, Label, Mark, Patch, Pen, Stroke
from grader.authoring.sketch.placing import Placed, place
from grader.authoring.sketch.solids import Solid
from grader.errors import PolhodeError

WIDEST = 1.5  # a figure's size is its greatest height; it may be this much wider
_BORDER = 6.0
_FONT_ALLOWANCE = 1.3  # a reader's fallback serif may be this much wider than ours
_BREAK = 3.0
_TINT = 0.17
_SEEN, _BEHIND, _GONE = range(3)


class _Page:
    """One rendering. Pixels run right and down."""

    def __init__(self, marks: Sequence[Mark], view: View, size: float) -> None:
        self.marks, self.view = marks, view
        solids = (mark for mark in marks if isinstance(mark, Solid))
        self.solids = sorted(solids, key=lambda solid: round(solid.depth(view.toward), 12))
        self.outlines = [solid.lines(view.toward) for solid in self.solids]
        points = view.project(np.vstack([*map(_points, marks), *itertools.chain(*self.outlines)]))
        self.corner = points.min(axis=0)
        width, height = points.max(axis=0) - self.corner
        self.scale = np.array([1, -1]) * size / (max(width / WIDEST, height) or 1.0)
        self.bridges = [mark for mark in marks if isinstance(mark, Stroke) and mark.bridges]
        self.ink = [np.empty((0, 2))]
        self.drawn = [self.scale * (points - self.corner)]

    def pixels(self, points: Array) -> Array:
        return np.asarray((self.view.project(points) - self.corner) * self.scale)

    def picture(self) -> svg.Picture:
        body = [*self._fills(), *self._lines(), *self._dots()]
        labels = [self._on_page(mark) for mark in self.marks if isinstance(mark, Label)]
        placed = place(labels, np.vstack(self.ink))
        drawn = np.vstack([*self.drawn, *self.ink])
        frame = svg.Picture("".join(body), drawn.min(axis=0) - _BORDER, drawn.max(axis=0) + _BORDER)
        return _lettered(frame, placed)

    def _on_page(self, label: Label) -> Label:
        toward = None if label.toward is None else self.view.project(label.toward) * self.scale
        return replace(label, anchors=self.pixels(label.anchors), toward=toward)

    def _fills(self) -> Iterator[str]:
        for mark in self.marks:
            if isinstance(mark, Patch):
                yield svg.fill(self.pixels(mark.points), mark.color, 0.7 * _TINT)
        light = 0.8 * self.view.up - 0.45 * self.view.right + 0.4 * self.view.toward
        for solid, lines in zip(self.solids, self.outlines, strict=True):
            outline = hull(self.pixels(np.vstack(lines)))
            if solid.opaque:
                yield svg.fill(outline, svg.tint(solid.color, _TINT))
            else:
                yield svg.fill(outline, solid.color, _TINT)
            for normal, boundary in solid.near_faces(self.view.toward):
                yield svg.fill(self.pixels(boundary), "#fff", max(0.3 + 0.4 * float(normal @ light), 0.05))

    def _lines(self) -> Iterator[str]:
        edges = [
            Stroke(line, Pen(COLORS["black"] if solid.color == COLORS["grey"] else solid.color, 1.2, ""))
            for solid, lines in zip(self.solids, self.outlines, strict=True)
            for line in lines
        ]
        paths: dict[Pen, list[Array]] = {}
        heads = []
        for stroke in *edges, *(mark for mark in self.marks if isinstance(mark, Stroke)):
            path = self.pixels(stroke.points)
            marks = distances(path)
            if marks[-1] < 0.05:
                continue  # seen end on
            where = np.arange(math.ceil(marks[-1]) + 1.0).clip(max=marks[-1])
            states = self._states(stroke, marks, where)
            self.ink.append(along(path, marks, where[::3][states[::3] != _GONE]))
            head = min(5.5 + 3 * stroke.pen.width, marks[-1] / (stroke.heads + 0.4))
            for tip, back in [(-1, marks[-1] - head), (0, head)][: stroke.heads]:
                if states[tip] != _GONE:
                    self.ink.append(_head(path[tip], along(path, marks, back), head))
                    heads.append(svg.fill(self.ink[-1], stroke.pen.color))
            shaft = where.clip(0.7 * head * (stroke.heads == 2), marks[-1] - 0.7 * head * (stroke.heads > 0))
            for state, piece in _pieces(path, marks, shaft, states):
                paths.setdefault(stroke.pen if state == _SEEN else _hidden(stroke.pen), []).append(piece)
        yield from (svg.strokes(paths[pen], pen) for pen in sorted(paths, key=lambda pen: pen.width))
        yield from heads

    def _states(self, stroke: Stroke, marks: Array, where: Array) -> Array:
        states = np.full(len(where), float(_SEEN))
        if stroke.pen.front or not (self.solids or self.bridges):
            return states
        points = along(stroke.points, marks, where)
        for solid in self.solids:
            hidden = solid.hides(points, self.view.toward)
            states = np.maximum(states, hidden * (_GONE if solid.opaque else _BEHIND))
        for bridge in self.bridges:
            if bridge is not stroke:
                states[self._under(points[:-1], bridge.points)] = _GONE  # not the tip, which may have a head
        return states

    def _under(self, points: Array, bridge: Array) -> NDArray[np.intp]:
        """Which of the points pass behind the bridge."""
        seen, span = self.pixels(points), self.pixels(bridge)
        near = np.flatnonzero(
            ((seen > span.min(axis=0) - _BREAK) & (seen < span.max(axis=0) + _BREAK)).all(axis=1)
        )
        crossing = np.hypot(seen[near, :1] - span[:, 0], seen[near, 1:] - span[:, 1]) < _BREAK
        behind = (points[near] @ self.view.toward)[:, None] < bridge @ self.view.toward - _BREAK / self.scale[
            0
        ]
        return near.compress((crossing & behind).any(axis=1))

    def _dots(self) -> Iterator[str]:
        for mark in self.marks:
            if isinstance(mark, Dot):
                centre = self.pixels(mark.at)
                self.ink.append(arc(centre, *np.eye(2) * mark.radius)[::6])
                yield svg.dot(centre, mark.radius, mark.color)


def _points(mark: Mark) -> Array:
    match mark:
        case Stroke() | Patch():
            return mark.points
        case Dot():
            return mark.at
        case Label():
            return mark.anchors
    return mark.origin


def _hidden(pen: Pen) -> Pen:
    return Pen(svg.tint(pen.color, 0.7), max(0.6 * pen.width, 0.8), pen.dashes or "4 3.5")


def _pieces(path: Array, marks: Array, where: Array, states: Array) -> Iterator[tuple[float, Array]]:
    """The stretches of a path that are drawn, each in one state."""
    cuts = [0, *np.flatnonzero(states[1:] != states[:-1]) + 1, len(where) - 1]
    for first, last in itertools.pairwise(cuts):
        start, stop = where[first], where[last]
        if states[first] != _GONE and stop - start > (1.5 if len(cuts) > 2 else 0):
            inner = marks[(marks > start) & (marks < stop)]
            yield states[first], along(path, marks, np.concatenate([[start], inner, [stop]]))


def _head(tip: Array, behind: Array, size: float) -> Array:
    back = (behind - tip) * size / max(length(behind - tip), 1e-9)
    side = 0.3 * np.array([-back[1], back[0]])
    return np.array([tip, tip + back + side, tip + 0.82 * back, tip + back - side])


def _lettered(picture: svg.Picture, labels: Sequence[Placed]) -> svg.Picture:
    body, low, high = picture.body, picture.low, picture.high
    for label in labels:
        if label.leader is not None:
            body += svg.strokes([label.leader], Pen(label.color, 0.5, ""))
        body += svg.text(label)
        room = label.half * (_FONT_ALLOWANCE, 1) + _BORDER
        low, high = np.minimum(low, label.centre - room), np.maximum(high, label.centre + room)
    return svg.Picture(body, low, high)


def draw(marks: Sequence[Mark], view: View, size: float) -> svg.Picture:
    if not marks:
        raise PolhodeError("A figure is empty.", mend="Draw something on the sketch.")
    return _Page(marks, view, size).picture()


def side_by_side(pictures: Sequence[svg.Picture], captions: Sequence[str], columns: int) -> svg.Picture:
    """Pictures in rows, each over its caption."""
    depth = max(picture.high[1] - picture.low[1] for picture in pictures)
    cells = []
    for picture, caption in zip(pictures, captions, strict=True):
        middle = (picture.low + picture.high) / 2
        below = Label(caption, np.array([[0, depth / 2]]), COLORS["black"], np.array([0.0, 1.0]), firm=True)
        cells.append(_lettered(picture.moved(-middle), place([below], np.empty((0, 2)))))
    pitch = np.max([cell.high - cell.low for cell in cells], axis=0) + _BORDER
    cells = [cell.moved(pitch * divmod(index, columns)[::-1]) for index, cell in enumerate(cells)]
    low, high = np.min([cell.low for cell in cells], axis=0), np.max([cell.high for cell in cells], axis=0)
    return svg.Picture("".join(cell.body for cell in cells), low, high)
