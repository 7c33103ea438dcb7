from typing import Any

import numpy as np

from grader import Chance, Draft, Values, exercise
from solutions.oracles import kinematics

SPEEDS = [speed / 2 for speed in range(-12, 13) if abs(speed) > 1]


@exercise(topics=["omega-body", "omega-space"], difficulty="medium")
def code_euler_omega(x: Draft) -> None:
    """A program for the angular velocity."""
    convention, second_axis = x.notation.convention, x.notation.second_axis
    in_degrees = x.choose("log", {"degrees": True, "radians": False})
    sight = x.given("sight", symbol="d", unit="m", among=[n for n in range(-9, 10) if abs(n) > 1], shape=3)
    x.statement(r"""
        A tracking camera logs the Euler angles $\phi, \theta, \psi$ of a tumbling probe, in << log >>, and
        their rates, in << log >> a second. On the space axes, the probe is at
        $\mathbf{d} = << sight | value >>$ from the camera.

        << notation.order_of_turns >> << notation.positive_sense >>
    """)
    unit, size = ("degrees", np.pi / 180) if in_degrees else ("radians", 1)
    takes = {"angles": f"φ, θ, ψ, shape (3,), in {unit}", "rates": f"their rates, in {unit} a second"}

    def logged(chance: Chance, tilt: int | None = None) -> tuple[Any, Any]:
        turns = chance.sample([d for d in range(-170, 180, 5) if 15 <= d % 90 <= 75 and d % 45], 3)
        angles = np.array([turns[0], abs(turns[1]) if tilt is None else tilt, turns[2]])
        rates = np.array(chance.sample(SPEEDS, 3))
        return (angles, 10 * rates) if in_degrees else (np.radians(angles).round(2), rates)

    inputs = {
        "a general attitude": logged,
        "θ = 0, where the first and last turns share an axis": lambda chance: logged(chance, 0),
        "a probe that is upside down": lambda chance: logged(chance, 180),
    }

    def omega_body(angles: Any, rates: Any) -> Any:
        _, theta, psi = np.radians(angles) if in_degrees else angles
        phi_dot, theta_dot, psi_dot = np.radians(rates) if in_degrees else rates
        third = np.array([0, 0, 1])
        nodes = np.array(
            [np.cos(psi), -np.sin(psi), 0] if second_axis == "x" else [np.sin(psi), np.cos(psi), 0]
        )
        vertical = np.cos(theta) * third + np.sin(theta) * np.cross(third, nodes)
        return phi_dot * vertical + theta_dot * nodes + psi_dot * third

    def roll_rate(angles: Any, rates: Any) -> Any:
        phi, theta, _ = np.radians(angles) if in_degrees else angles
        phi_dot, theta_dot, psi_dot = np.radians(rates) if in_degrees else rates
        z = np.array([0, 0, 1])
        nodes = np.array(
            [np.cos(phi), np.sin(phi), 0] if second_axis == "x" else [-np.sin(phi), np.cos(phi), 0]
        )
        third = np.cos(theta) * z + np.sin(theta) * np.cross(nodes, z)
        omega = phi_dot * z + theta_dot * nodes + psi_dot * third
        return omega @ sight / np.linalg.norm(sight)

    def turning(v: Values, frame: Any = kinematics.omega_body, book: str = convention) -> Any:
        return frame(v.angles * size, v.rates * size, book)

    def along(v: Values, frame: Any = kinematics.omega_space, book: str = convention) -> Any:
        return turning(v, frame, book) @ v.sight / np.linalg.norm(v.sight)

    omega = x.code(
        "omega_body",
        r"Write a function for the angular velocity $\boldsymbol{\omega}$ on the body axes.",
        omega_body,
        takes=takes,
        returns="ω₁, ω₂, ω₃, shape (3,), in rad/s",
        inputs=inputs,
        working=r"""
            Each angle turns the body about an axis of its own, and angular velocities add:
            $$\boldsymbol{\omega} = \dot{\phi}\,\hat{\mathbf{z}} + \dot{\theta}\,\hat{\mathbf{n}}
              + \dot{\psi}\,\mathbf{e}_3.$$
            The line of nodes $\hat{\mathbf{n}}$ was the body's $<< notation.second_axis >>$ axis until the
            turn by $\psi$. Undoing the turn by $\theta$ about it takes $\mathbf{e}_3$ back to
            $\hat{\mathbf{z}} = \cos\theta\,\mathbf{e}_3 + \sin\theta\,\mathbf{e}_3 \times \hat{\mathbf{n}}$.
        """,
        oracle=turning,
    )
    roll = x.code(
        "roll_rate",
        r"Write a function for the component of $\boldsymbol{\omega}$ along the line of sight $\mathbf{d}$.",
        roll_rate,
        takes=takes,
        returns="that component, a number, in rad/s",
        inputs=inputs,
        working=r"""
            Now put the same three axes on the space axes. The line of nodes is the
            $<< notation.second_axis >>$ axis turned by $\phi$ about $z$, and the turn by $\theta$ about it
            gives $\mathbf{e}_3 = \cos\theta\,\hat{\mathbf{z}} + \sin\theta\,\hat{\mathbf{n}} \times
            \hat{\mathbf{z}}$. The component is $\boldsymbol{\omega} \cdot \mathbf{d} / |\mathbf{d}|$.
        """,
        oracle=along,
    )
    omega.mistake(
        "other-convention",
        lambda v: turning(v, book=x.notation.other_convention),
        f"That is another book's convention. Here the second turn is about {second_axis}′.",
    )
    omega.mistake(
        "space-frame",
        lambda v: turning(v, kinematics.omega_space),
        "These are the components on the space axes, and not on the body's.",
    )
    omega.mistake("just-the-rates", lambda v: v.rates * size, "The turns are not about the three body axes.")
    roll.mistake(
        "body-frame",
        lambda v: along(v, kinematics.omega_body),
        "The line of sight is given on the space axes, so ω must be on them too.",
    )
    roll.mistake(
        "other-convention",
        lambda v: along(v, book=x.notation.other_convention),
        f"That is another book's convention. Here the second turn is about {second_axis}′.",
    )
    roll.mistake(
        "not-normalised",
        lambda v: v.answer * np.linalg.norm(v.sight),
        "A component is the dot product with a vector of length 1.",
    )
