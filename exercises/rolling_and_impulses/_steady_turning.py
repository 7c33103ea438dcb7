"""The worked solution for the torque on a body whose axis goes steadily round the vertical."""

_WORKING = r"""
    The axes are principal axes, so $L_1 = 0$ and
    $$L_2 = I_2 \omega_2 = << across >>, \qquad L_3 = I_3 \omega_3 = << along >>.$$
    These are constant, but the axes turn about $z$ at the rate $\Omega$. So
    $$\boldsymbol{\Gamma} = \frac{d\mathbf{L}}{dt} = \Omega\,\hat{\mathbf{z}} \times \mathbf{L}.$$
    With $\hat{\mathbf{z}} = \cos\chi\,\mathbf{e}_2 + \sin\chi\,\mathbf{e}_3$, this lies along
    $\mathbf{e}_1$:
    $$\Gamma_1 = \Omega\,(L_3 \cos\chi - L_2 \sin\chi).$$
    Put in $L_2$ and $L_3$, and collect the terms.
"""


def torque_working(across: str, along: str) -> str:
    """Give the names of the part's steps for the components of L across the axis and along it."""
    return _WORKING.replace("<< across >>", f"<< {across} >>").replace("<< along >>", f"<< {along} >>")
