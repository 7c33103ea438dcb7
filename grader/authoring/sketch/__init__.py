"""Line figures as small, deterministic SVG."""

from grader.authoring.sketch.sketch import Sketch

__all__ = ["Sketch"]
