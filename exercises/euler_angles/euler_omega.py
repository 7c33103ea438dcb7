from sympy import Abs, pi

from exercises import _drawings as drawings
from exercises.euler_angles._attitudes import attitude
from grader import Draft, exercise
from solutions import euler_angles
from solutions.oracles import kinematics
from solutions.rotations import turn

RATES = [rate for rate in range(-9, 10) if abs(rate) > 1]


@exercise(topics=["omega-body"], difficulty="medium")
def euler_omega(x: Draft) -> None:
    """What a drone's gyros read."""
    convention = x.notation.convention
    angles = x.given("angles", symbol=["phi", "theta", "psi"], unit="deg", draw=attitude)
    rates = x.given("rates", symbol=["phi_dot", "theta_dot", "psi_dot"], unit="rad/s", among=RATES)
    omega = euler_angles.omega_body(angles, rates, convention)

    x.require(*(Abs(component) > 2 for component in omega))  # so that no two terms nearly cancel
    x.let(
        vertical=euler_angles.matrix(angles, convention)[:, 2],
        nodes=turn("z", angles[2])[:, "xyz".index(x.notation.second_axis)],
    )

    x.statement(r"""
        A tumbling drone carries three rate gyros, which measure the components of its angular velocity
        $\boldsymbol{\omega}$ along its body axes $\mathbf{e}_1, \mathbf{e}_2, \mathbf{e}_3$. A camera on the
        ground records its Euler angles $\phi, \theta, \psi$ against the space axes $x, y, z$.

        << notation.order_of_turns >> << notation.positive_sense >>
    """)
    x.figure(
        lambda v: drawings.euler_angles(convention, x.notation.angles),
        alt="The space axes, the body axes and the line of nodes, with the Euler angles φ, θ and ψ between "
        "them. The angles are not drawn to scale.",
    )

    formula = x.expression(
        "omega_body",
        r"Find the body components $(\omega_1, \omega_2, \omega_3)$ in terms of the angles and their rates.",
        omega,
        items=["omega_1", "omega_2", "omega_3"],
        working=r"""
            Angular velocities add, and each angle turns the body about an axis of its own:
            $$\boldsymbol{\omega} = \dot{\phi}\,\hat{\mathbf{z}} + \dot{\theta}\,\hat{\mathbf{n}}
              + \dot{\psi}\,\mathbf{e}_3,$$
            where $\hat{\mathbf{n}}$ is along the line of nodes. That was the body's
            $<< notation.second_axis >>$ axis until the last turn, by $\psi$. The axis $\hat{\mathbf{z}}$ is
            left behind by the last two turns. So on the body axes
            $$\hat{\mathbf{z}} = << vertical >>, \qquad \hat{\mathbf{n}} = << nodes >>, \qquad
              \mathbf{e}_3 = << Matrix([0, 0, 1]) >>.$$
            Multiply each by its rate, and add.
        """,
        oracle=lambda v: kinematics.omega_body(v.angles, v.rates, convention),
    )
    formula.mistake(
        "other-convention",
        euler_angles.omega_body(angles, rates, x.notation.other_convention),
        f"That is another book's convention. Here the second turn is about {x.notation.second_axis}′.",
    )
    formula.mistake(
        "space-frame",
        euler_angles.omega_space(angles, rates, convention),
        "These are the components on the space axes. The gyros turn with the body.",
    )
    formula.mistake("just-the-rates", rates, "The three turns are not about the three body axes.")

    value = x.quantity(
        "omega_value",
        r"""
            At one moment << phi | equals >>, << theta | equals >> and << psi | equals >>, while
            << phi_dot | equals >>, << theta_dot | equals >> and << psi_dot | equals >>.
            What do the three gyros read?
        """,
        follows=formula,
        unit="rad/s",
        items=["omega_1", "omega_2", "omega_3"],
        working=r"""
            Put the numbers into the body components of $\boldsymbol{\omega}$:
            $$<< answer | substituted >> = << answer | value >>.$$
        """,
    )
    in_radians = omega.xreplace({angle: angle * 180 / pi for angle in angles})
    value.mistake("radian-mode", in_radians, "The angles are in degrees. Is your calculator set to radians?")
