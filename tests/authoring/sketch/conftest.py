import re
from types import SimpleNamespace
from xml.etree import ElementTree

import numpy as np
import pytest

SVG = "{http://www.w3.org/2000/svg}"


@pytest.fixture(scope="session")
def drawn():
    """A sketch's SVG read back as geometry, in pixels with y up."""

    def pieces(path):
        for piece in path.get("d").split("M")[1:]:
            yield np.array(re.findall(r"-?[\d.]+", piece), float).reshape(-1, 2).cumsum(axis=0) * (1, -1)

    def read(sketch):
        root = ElementTree.fromstring(sketch.svg())
        paths = [(path, points) for path in root.iter(f"{SVG}path") for points in pieces(path)]
        return SimpleNamespace(
            root=root,
            solid=[p for e, p in paths if e.get("stroke") and not e.get("stroke-dasharray")],
            dashed=[p for e, p in paths if e.get("stroke-dasharray")],
            tips=[p[0] for e, p in paths if e.get("fill") == "#1a1a1a"],
            dots=np.array([(float(e.get("cx")), -float(e.get("cy"))) for e in root.iter(f"{SVG}circle")]),
            labels={
                "".join(e.itertext()): np.array([float(e.get("x")), -float(e.get("y"))])
                for e in root.iter(f"{SVG}text")
            },
        )

    return read
