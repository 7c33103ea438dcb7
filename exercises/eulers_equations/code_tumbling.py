from functools import partial
from typing import Any

import numpy as np

from grader import Chance, Draft, Values, exercise
from solutions.oracles import motion


def body(chance: Chance) -> tuple[Any, Any]:
    """Moments from 3 to 6, so that any two add up to more than the third."""
    omega = [chance.between(0.4, 1.2, 0.1) * chance.choice((-1, 1)) for _ in range(3)]
    moments = [chance.between(least, least + 0.4, 0.1) for least in (3, 4.3, 5.6)]
    return np.array(chance.shuffled(moments)), np.array(omega)


def symmetric(chance: Chance) -> tuple[Any, Any]:
    moments, omega = body(chance)
    return moments[[0, 0, 2]], omega


def near_middle_axis(chance: Chance) -> tuple[Any, Any]:
    moments, omega = body(chance)
    return moments, np.where(moments == np.median(moments), 3, omega / 10)


def at_rest(chance: Chance) -> tuple[Any, Any]:
    return body(chance)[0], np.zeros(3)


def with_times(make: Any, chance: Chance) -> tuple[Any, ...]:
    return *make(chance), [0, *sorted(chance.sample((0.5, 1, 1.5, 2, 3, 4), 3)), 5]


BODIES = {
    "a lopsided body": body,
    "a symmetric body": symmetric,
    "a spin close to the middle axis": near_middle_axis,
    "a body at rest": at_rest,
}


@exercise(topics=["euler-equations", "stability"], difficulty="hard")
def code_tumbling(x: Draft) -> None:
    """A program for a tumbling body."""
    momentum_wanted = x.choose("wanted", {"angular momentum": True, "angular velocity": False})
    torque = x.given("torque", symbol="Gamma", unit="N m", between=(-2.0, 2.0), step=0.1, shape=3)
    x.require(*(abs(component) > 0.45 for component in torque))
    x.statement(r"""
        A simulator follows a small spacecraft with principal moments $I_1, I_2, I_3$, which need not be in
        order of size. Its angular velocity is $\boldsymbol{\omega}$ and its angular momentum $\mathbf{L}$.
        While its thrusters fire, they exert a torque $\boldsymbol{\Gamma} = << torque | value >>$. The
        moments, $\mathbf{L}$ and $\boldsymbol{\Gamma}$ are taken about the centre of mass. All components are
        on the principal axes, which form a right-handed set.
    """)
    takes = {"moments": "I₁, I₂, I₃, shape (3,), in kg m²", "omega": "ω₁, ω₂, ω₃, shape (3,), in rad/s"}

    def omega_dot(moments: Any, omega: Any) -> Any:
        return (torque - np.cross(omega, moments * omega)) / moments

    def tumble(moments: Any, omega: Any, times: Any) -> Any:
        from scipy.integrate import solve_ivp

        I_1, I_2, I_3 = moments
        a, b, c = (I_2 - I_3) / I_1, (I_3 - I_1) / I_2, (I_1 - I_2) / I_3

        def rates(time: float, w: Any) -> Any:
            return [a * w[1] * w[2], b * w[2] * w[0], c * w[0] * w[1]]

        path = solve_ivp(rates, (0, times[-1]), omega, "DOP853", t_eval=times, rtol=1e-9, atol=1e-11)
        return path.y.T * moments if momentum_wanted else path.y.T

    def factor(v: Values) -> Any:
        return v.moments if momentum_wanted else np.ones(3)

    acceleration = x.code(
        "omega_dot",
        r"Write a function for $\dot{\boldsymbol{\omega}}$ while the thrusters fire.",
        omega_dot,
        takes=takes,
        returns="the rates of change of ω₁, ω₂, ω₃, shape (3,), in rad/s²",
        inputs=BODIES,
        working=r"""
            On axes that turn with the body, $\mathbf{I}\dot{\boldsymbol{\omega}}
            + \boldsymbol{\omega} \times \mathbf{L} = \boldsymbol{\Gamma}$.
            These are Euler's equations, and $\mathbf{I}$ is diagonal.
        """,
        oracle=lambda v: motion.omega_dot(v.moments, v.omega, v.torque),
    )
    acceleration.mistake(
        "crossed-backwards",
        lambda v: 2 * v.torque / v.moments - v.answer,
        "Check the order of the moments in each difference.",
    )
    acceleration.mistake("no-torque", lambda v: v.answer - v.torque / v.moments, "The thrusters are firing.")
    acceleration.mistake("fixed-axes", lambda v: v.torque / v.moments, "The axes turn with the body.")

    path = x.code(
        "tumble",
        "The thrusters are now off. Write a function that integrates Euler's equations for the << wanted >>.",
        tumble,
        takes=takes
        | {
            "omega": "ω₁, ω₂, ω₃ at t = 0, in rad/s",
            "times": "n ascending times, unevenly spaced, of which the first is 0, in s",
        },
        returns=f"{'L, in kg m²/s' if momentum_wanted else 'ω, in rad/s'}: a row for each time, shape (n, 3)",
        inputs={about: partial(with_times, make) for about, make in BODIES.items()},
        rtol=1e-3,
        conserves={
            "the energy": lambda v: v.moments / factor(v) ** 2,
            "L²": lambda v: (v.moments / factor(v)) ** 2,
        },
        working=r"""
            With no torque, $I_1\dot{\omega}_1 = (I_2 - I_3)\,\omega_2\omega_3$, and so on in cyclic order.
            The times asked for are much too far apart to serve as steps, and the default tolerance of
            `solve_ivp` is too loose, so tighten it. As a check, $\sum I_i\omega_i^2$ and
            $\sum I_i^2\omega_i^2$ must stay constant.
        """,
        oracle=lambda v: motion.free_omega(v.moments, v.omega, v.times) * factor(v),
    )
    path.mistake(
        "runs-backwards",
        lambda v: -tumble(v.moments, -v.omega, v.times),
        "This is the motion run backwards. Check the order of the moments in each difference.",
    )
