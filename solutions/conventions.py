"""The two conventions for Euler angles."""

from enum import StrEnum

__all__ = ["Convention"]


class Convention(StrEnum):
    """The axes of the turns φ, θ, ψ, each carried along by the turns before it."""

    ZXZ = "zxz"  # Goldstein; Thornton and Marion; Landau and Lifshitz
    ZYZ = "zyz"  # Taylor; Sakurai
