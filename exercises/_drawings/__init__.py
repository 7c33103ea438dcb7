"""Ready-made figures. Each returns a `Sketch`, which the caller may go on drawing on."""

from exercises._drawings.bodies import box, cone, cylinder, ellipsoid, hemisphere
from exercises._drawings.euler import euler_angles
from exercises._drawings.free_top import cones, symmetric_top
from exercises._drawings.heavy import gyroscope, heavy_top
from exercises._drawings.masses import point_masses, rotor
from exercises._drawings.nutation import effective_potential, nutation_paths
from exercises._drawings.polhode import polhodes

__all__ = [
    "box",
    "cone",
    "cones",
    "cylinder",
    "effective_potential",
    "ellipsoid",
    "euler_angles",
    "gyroscope",
    "heavy_top",
    "hemisphere",
    "nutation_paths",
    "point_masses",
    "polhodes",
    "rotor",
    "symmetric_top",
]
