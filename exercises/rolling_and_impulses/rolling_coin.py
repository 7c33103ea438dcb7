import numpy as np
from sympy import Expr, Rational, S, cos, factor, pi, sin, sqrt, tan

from exercises._drawings.rolling import rolling_coin as drawing
from exercises.rolling_and_impulses._steady_turning import torque_working
from grader import Draft, Values, exercise
from solutions import rolling, solids
from solutions.oracles import rolling as followed
from solutions.oracles import solids as quadrature


def simulated(v: Values) -> followed.Roller:
    body = quadrature.tube(v.M, v.hole * v.a, v.a, 0)
    return followed.coin(body, v.a, v.chi, v.R, of_centre=v.circle == "centre")


def steady(v: Values) -> float:
    return simulated(v).rate_on_the_rim(v.g)


@exercise(topics=["rolling", "steady-precession"], difficulty="hard")
def rolling_coin(x: Draft) -> None:
    """A coin rolling in a circle."""
    hole = x.choose("coin", {"plain": S.Zero, "pierced": Rational(1, 2)})
    of_centre = x.choose("circle", ["track", "centre"]) == "centre"
    M = x.given("M", unit="g", between=(4, 9), step=0.5)
    # The ranges keep R above a, so that the centre goes round on the same side of the axis as the rim.
    a = x.given("a", unit="mm", between=(11, 16), step=0.5, over=(0.005, 0.02))
    R = x.given("R", unit="mm", between=(35, 70), over=(0.025, 0.1))
    chi = x.given("chi", unit="deg", between=(20, 36))
    g = x.given("g", unit="m/s^2", fixed=9.81)
    Omega = x.symbol("Omega", unit="rad/s", over="positive")
    tensor = solids.tube(M, hole * a, a, 0).tensor
    orbit = R if of_centre else R - a * sin(chi)
    other_circle = R + a * sin(chi) if of_centre else R
    x.let(hole=hole, orbit=orbit, across=tensor[0, 0], axial=tensor[2, 2])

    x.statement(r"""
        A coin is a thin uniform disc of mass << M | equals >> and radius << a | equals >><% if coin ==
        "pierced" %>, with a central hole of radius << hole * a >><% endif %>. About its centre $G$, its
        moments of inertia are
        $I_1 = I_2 = << across >>$ and $I_3 = << axial >>$. It rolls without slipping on a level table,
        which it touches at $P$. Its plane leans inwards at a constant angle << chi | equals >> from the
        vertical, and <% if circle == "centre" %>its centre $G$ moves on<% else %>the point of contact $P$
        traces<% endif %> a circle of radius << R | equals >>. The coin goes round the upward vertical $z$ at
        a steady rate $\Omega$, anticlockwise as seen from above. Take << g | equals >>, and do not assume
        that $a$ is much less than $R$.

        Use right-handed axes that go round with the coin, but do not spin with it: $\mathbf{e}_1$ is
        horizontal and points the way that $G$ moves, $\mathbf{e}_2$ points from $P$ to $G$, and
        $\mathbf{e}_3$ is along the coin's axis, outwards and upwards.
        << notation.positive_sense >>
    """)
    x.figure(
        lambda v: drawing(v.chi, v.hole, of_centre=of_centre),
        alt="A coin on a circular track round the z axis, and a view from behind it. It leans inwards at χ "
        "from the vertical. The second axis points up the coin, and the third outwards. Not to scale.",
    )

    _, omega_2, omega_3 = rolling.angular_velocity(Omega, chi, a, orbit)
    omega = x.expression(
        "omega",
        r"""
            Find the components $\omega_2$ and $\omega_3$ of the coin's angular velocity, with their signs, in
            terms of $\Omega$, $R$, $a$ and $\chi$.
        """,
        [omega_2, omega_3],
        symbols=[Omega, R, a, chi],
        items=["omega_2", "omega_3"],
        working=r"""
            The coin turns about $z$ at the rate $\Omega$, and also spins about $\mathbf{e}_3$. The upward
            unit vector is $\hat{\mathbf{z}} = \cos\chi\,\mathbf{e}_2 + \sin\chi\,\mathbf{e}_3$. The spin adds
            nothing along $\mathbf{e}_2$, so $\omega_2 = << upright >>$.

            To find $\omega_3$, write the velocity of $G$ in two ways. First, $G$ moves on a circle of radius
            << orbit >><% if circle == "track" %>, since it is $a\sin\chi$ nearer to the axis than $P$
            is<% endif %>. So its speed, along $\mathbf{e}_1$, is
            $$v = << speed >>.$$
            Second, the coin does not slip, so its point at $P$ is at rest, and $G$ has the velocity
            $$\boldsymbol{\omega} \times a\,\mathbf{e}_2 = -a\,\omega_3\,\mathbf{e}_1.$$
            The two agree if $\omega_3 = -v/a$.
        """,
        oracle=lambda v: simulated(v).omega(v.Omega)[1:],
    )
    omega.step("upright", omega_2, "Resolve the turning about the vertical along the coin's axes.")
    hint = "Find the speed of the centre from its circle. Then use the fact that the lowest point is at rest."
    omega.step("speed", Omega * orbit, hint)
    omega.mistake("sense", [omega_2, -omega_3], "Which way does the coin spin, seen from outside the circle?")
    omega.mistake(
        "spin-only",
        [omega_2, omega_3 - Omega * sin(chi)],
        "That is the spin relative to the moving axes, which themselves turn about the vertical. Use the "
        "speed of the centre, whose circle is smaller than the track.",
    )
    omega.mistake("no-turning", [0, omega_3], "The coin also turns about the vertical as it goes round.")

    def turning(second: Expr, third: Expr) -> Expr:
        return rolling.turning_torque(tensor, (0, second, third), Omega, chi)

    needed = factor(turning(omega_2, omega_3))
    torque = x.expression(
        "torque",
        r"""
            The angular momentum $\mathbf{L}$ about $G$ goes round with the coin. Find the component
            $\Gamma_1$, along $\mathbf{e}_1$, of the torque about $G$ that this needs. Give it in terms of
            $M$, $\Omega$, $R$, $a$ and $\chi$, without $g$.
        """,
        needed,
        follows=turning(*omega.answer),
        symbols=[M, Omega, R, a, chi],
        points=2,
        working=torque_working("tipping", "spinning"),
        oracle=lambda v: simulated(v).torque(v.Omega)[0],
    )
    torque.step("tipping", tensor[1, 1] * omega_2, "Find the component of L that points up the coin.")
    hint = "Find the component of L along the axis. Then ask how fast L changes as it is carried round z."
    torque.step("spinning", tensor[2, 2] * omega_3, hint)
    torque.mistake("axial-only", turning(S.Zero, omega_3), "L does not lie along the coin's axis.")
    torque.mistake(
        "body-axes",
        (tensor[2, 2] - tensor[1, 1]) * omega_2 * omega_3,
        "These axes do not spin with the coin, so they do not turn at its angular velocity.",
    )

    def balanced(turn: Expr, circle: Expr = orbit) -> Expr:
        unit_rate = sqrt(g / a)  # any rate will do, as the torque goes with its square
        return rolling.coin_rate(M, g, chi, a, circle, turn.subs(Omega, unit_rate) / unit_rate**2)

    def neat(root: Expr) -> Expr:
        return sqrt(factor(root**2 / (g * sin(chi) / cos(chi))) * g * tan(chi), evaluate=False)

    steady_rate = neat(balanced(needed))
    rate = x.expression(
        "rate",
        r"""
            The table's force at $P$ must supply the torque that carries $\mathbf{L}$ round. Find $\Omega$, in
            terms of $g$, $R$, $a$ and $\chi$.
        """,
        steady_rate,
        follows=balanced(torque.answer),
        symbols=[g, R, a, chi, M],
        points=2,
        working=r"""
            The centre neither rises nor falls, so the table pushes up with the force $Mg$. The centre moves
            on a circle, so friction pulls inwards with the force
            $$F = << pull >>.$$
            The weight acts at $G$, and has no torque about it. The point $P$ is $a\sin\chi$ further out than
            $G$, and $a\cos\chi$ below it. The upward force tips the coin inwards, which is a negative turn
            about $\mathbf{e}_1$, and friction tips it outwards:
            $$\Gamma_1 = -Mga\sin\chi + Fa\cos\chi = << supplied >>.$$
            Set this equal to the torque needed, << torque >>. Gather the terms in $\Omega^2$, and divide by
            $Ma\cos\chi$:
            $$\Omega^2 \left(<< lever >>\right) = g\tan\chi.$$
        """,
        oracle=steady,
    )
    x.let(lever=(g * tan(chi) / steady_rate**2).expand())
    rate.step("pull", M * Omega**2 * orbit, "Which horizontal force keeps the centre on its circle?")
    supplied = rolling.table_torque(M, g, Omega, chi, a, orbit)
    hint = "Find the torque about the centre of both parts of the table's force."
    rate.step("supplied", supplied, hint, also=[-supplied])
    sliding = neat(balanced(S.Zero))
    rate.mistake("no-spin", sliding, "The torques about the centre do not cancel, since L is changing.")
    rate.mistake("no-friction", neat(balanced(needed, S.Zero)), "Friction has a torque about the centre too.")
    rate.mistake(
        "other-circle",
        neat(balanced(needed, other_circle)),
        "The force of friction depends on the circle that the centre follows, and not on the track.",
    )

    lap = x.quantity(
        "lap",
        "How long does the coin take to go once round its circle?",
        follows=2 * pi / rate.answer,
        unit="s",
        working=r"""
            In SI units,
            $$\Omega^2 = << squared | worked >>,$$
            so $\Omega = << rate | value("rad/s") >>$. One lap takes $2\pi/\Omega$.
        """,
        oracle=lambda v: 2 * np.pi / steady(v),
    )
    hint = "Evaluate the rate of going round, with lengths in metres. One lap is an angle of 2π."
    lap.step("squared", steady_rate**2, hint, unit="rad^2/s^2")
    lap.mistake(
        "no-spin", 2 * pi / sliding, "The torques about the centre do not cancel, since L is changing."
    )
    lap.mistake(
        "one-spin",
        2 * pi * a / (steady_rate * orbit),
        "That comes from the spin about the coin's own axis. One lap is one turn about the vertical.",
    )

    grip = x.quantity(
        "grip",
        "Find the least coefficient of static friction that allows this motion.",
        follows=rate.answer**2 * orbit / g,
        unit="",
        working=r"""
            The centre moves on a circle of radius << orbit | value("m") >>, at
            $\Omega = << rate | value("rad/s") >>$. Its acceleration is $\Omega^2$ times that radius, or
            << inwards | value("m/s^2") >>. Friction must supply $M$ times this, and the normal force is $Mg$.
            The coefficient must be at least their ratio,
            $$\frac{<< inwards | number("m/s^2") >>}{<< g | number >>} = << answer | value >>.$$
        """,
        oracle=lambda v: simulated(v).friction(steady(v), v.g),
    )
    grip.also_follows((2 * pi / lap.answer) ** 2 * orbit / g)
    inwards = steady_rate**2 * orbit
    hint = "Find the acceleration of the centre. Then compare the force of friction with the normal force."
    grip.step("inwards", inwards, hint, also=[M * inwards], unit="m/s^2")
    grip.mistake("through-centre", tan(chi), "The table's force does not point at the centre of the coin.")
    grip.mistake(
        "other-circle",
        steady_rate**2 * other_circle / g,
        "The force of friction depends on the circle that the centre follows, and not on the track.",
    )
