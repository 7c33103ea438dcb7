from sympy import Expr, S, cos, factor, sin, sqrt, tan

from exercises._drawings.rolling import rolling_cone as drawing
from exercises.rolling_and_impulses._steady_turning import torque_working
from grader import Draft, Values, exercise
from solutions import rolling, solids, tensors
from solutions.oracles import rolling as followed
from solutions.oracles import solids as quadrature


def simulated(v: Values) -> followed.Roller:
    return followed.cone(quadrature.cone(v.M, v.radius, v.height), v.radius, v.height)


@exercise(topics=["rolling", "momentum-and-energy"], difficulty="hard")
def cone_on_a_table(x: Draft) -> None:
    """A cone rolling on a table."""
    by_height = x.choose("known", ["height", "radius"]) == "height"
    M = x.given("M", unit="g", between=(150, 600), step=10)
    chi = x.given("chi", unit="deg", between=(22, 36))
    if by_height:
        size = h = x.given("h", unit="cm", between=(9, 18), step=0.5)
        a, radius, height = x.symbol("a", unit="m", over="positive"), h * tan(chi), h
    else:
        size = a = x.given("a", unit="cm", between=(5, 9), step=0.5)
        h, radius, height = x.symbol("h", unit="m", over="positive"), a, a / tan(chi)
    Omega = x.given("Omega", unit="rad/s", between=(5, 8), step=0.1)
    g = x.given("g", unit="m/s^2", fixed=9.81)
    general, cone = solids.cone(M, a, h), solids.cone(M, radius, height)
    tensor, level = cone.tensor, cone.centre[2] * cos(chi)
    slant = h / cos(chi) if by_height else a / sin(chi)

    def neat(formula: Expr) -> Expr:
        """With no tangent, and the square of the sine as a cosine's."""
        top, bottom = factor(formula.subs(tan(chi), sin(chi) / cos(chi))).as_numer_denom()
        return factor(top.subs(sin(chi) ** 2, 1 - cos(chi) ** 2)) / bottom

    def turning(second: Expr, third: Expr) -> Expr:
        return rolling.turning_torque(tensor, (0, second, third), Omega, chi)

    def support(turn: Expr) -> Expr:
        return rolling.support_distance(M * g, cone.centre[2], chi, turn)

    def lifting(reach: Expr, edge: Expr = slant) -> Expr:
        """The normal force moves out from under the centre of mass as the square of the rate."""
        return Omega * sqrt((edge - level) / (reach - level))

    _, omega_2, omega_3 = rolling.angular_velocity(Omega, chi, radius, height * cos(chi)).applyfunc(neat)
    needed = neat(turning(omega_2, omega_3))
    x.require(Omega < 0.85 * lifting(support(needed)))
    x.let(radius=radius, height=height, size=size, tensor=tensor)
    x.let(general=general.tensor, centre=general.centre[2])

    x.statement(r"""
        A uniform solid cone has mass << M | equals >>, height $h$, base radius $a$ and half-angle
        << chi | equals >>, so that
        <% if known == "height" %>$a = h\tan\chi$<% else %>$h = a/\tan\chi$<% endif %>.
        You are given << size | equals >>. The centre of mass is << centre >> from the apex $O$, and the
        moments of inertia about $O$ are
        $$I_1 = I_2 = << general[0, 0] >>, \qquad I_3 = << general[2, 2] >>.$$
        The cone lies on its side on a rough level table, and rolls without slipping, so its apex stays at
        $O$. Its axis goes round the upward vertical $z$ at a steady rate << Omega | equals >>, anticlockwise
        as seen from above. Take << g | equals >>.

        Use right-handed axes that go round with the cone, but do not spin with it: $\mathbf{e}_3$ is along
        the axis, from the apex to the base, $\mathbf{e}_1$ is horizontal and points the way that the centre
        of the base moves, and $\mathbf{e}_2$ slopes upwards. << notation.positive_sense >>
    """)
    x.figure(
        lambda v: drawing(v.chi),
        alt="A cone on its side, with its apex O on the z axis, and a view from behind it. Its axis rises at "
        "χ above the table. The third axis points out of the base, and the second up along the base.",
    )

    omega = x.expression(
        "omega",
        r"""
            Find the components $\omega_2$ and $\omega_3$ of the cone's angular velocity, with their signs, in
            terms of $\Omega$ and $\chi$.
        """,
        [omega_2, omega_3],
        symbols=[Omega, chi, size],
        items=["omega_2", "omega_3"],
        working=r"""
            Every point of the cone that touches the table is at rest. So $\boldsymbol{\omega}$ lies along the
            line of contact. To find its size, write the speed of the centre of the base in two ways. That
            point goes round $z$ on a circle of radius $h\cos\chi$, so
            $$v = <% if known == "radius" %>\Omega h\cos\chi = <% endif %><< speed >>.$$
            It is also $h\sin\chi$ above the line of contact, so $v = |\boldsymbol{\omega}|\,h\sin\chi$. Hence
            $$|\boldsymbol{\omega}| = << whole >>.$$
            By the right-hand rule, $\boldsymbol{\omega}$ must point towards the apex to carry the top of the
            cone forwards. The unit vector in that direction is
            $\sin\chi\,\mathbf{e}_2 - \cos\chi\,\mathbf{e}_3$. Multiply it by $|\boldsymbol{\omega}|$.
        """,
        oracle=lambda v: simulated(v).omega(v.Omega)[1:],
    )
    omega.step(
        "speed", Omega * height * cos(chi), "Find the speed of the centre of the base, from its circle."
    )
    hint = "The line of contact is at rest, so the cone is turning about it. How fast, to give that speed?"
    omega.step("whole", Omega / tan(chi), hint, also=[-Omega / tan(chi), -Omega / sin(chi), Omega / sin(chi)])
    relative = neat(omega_3 - Omega * sin(chi))
    omega.mistake("sense", [omega_2, -omega_3], "Which way does the cone spin, seen from beyond its base?")
    omega.mistake("reversed", [-omega_2, -omega_3], "Use the right-hand rule about the line of contact.")
    omega.mistake(
        "spin-only",
        [omega_2, relative],
        "That is the spin relative to the moving axes, which themselves turn about the vertical.",
    )

    def kinetic(second: Expr, third: Expr) -> Expr:
        return tensors.kinetic_energy(tensor, (0, second, third))

    total = neat(kinetic(omega_2, omega_3))
    tipping, spinning = neat(kinetic(omega_2, S.Zero)), neat(kinetic(S.Zero, omega_3))
    energy = x.expression(
        "energy",
        r"Find the kinetic energy, in terms of $M$, << size >>, $\Omega$ and $\chi$.",
        total,
        follows=(tensor[1, 1] * omega.answer[0] ** 2 + tensor[2, 2] * omega.answer[1] ** 2) / 2,
        symbols=[M, size, Omega, chi],
        working=r"""
            The apex is at rest, and the moments are about the apex. So all of the energy is
            $$T = \frac{1}{2} I_2 \omega_2^2 + \frac{1}{2} I_3 \omega_3^2,$$
            with no further term for the centre of mass. Write the moments in terms of << size >> and $\chi$:
            $$I_2 = << tensor[1, 1] >>, \qquad I_3 = << tensor[2, 2] >>.$$
            With $\sin^2\chi = 1 - \cos^2\chi$, the two terms are
            $$\frac{1}{2} I_2 \omega_2^2 = << energy_2 >>, \qquad
              \frac{1}{2} I_3 \omega_3^2 = << energy_3 >>.$$
            Add them.
        """,
        oracle=lambda v: simulated(v).energy(v.Omega),
    )
    hint = "The cone turns about its fixed apex. Find the energy that goes with the second component of ω."
    energy.step("energy_2", tipping, hint)
    energy.step("energy_3", spinning, "Find the energy that goes with the component along the axis.")
    energy.mistake("axial-only", spinning, "The angular velocity does not lie along the axis.")
    energy.mistake(
        "centre-twice",
        total + M * (Omega * level) ** 2 / 2,
        "Moments about the apex already include the motion of the centre of mass.",
    )
    energy.mistake("no-half", 2 * total, "Compare with one particle, whose energy is not v·p.")

    torque = x.expression(
        "torque",
        r"""
            The angular momentum $\mathbf{L}$ about $O$ goes round with the cone. Find the component
            $\Gamma_1$, along $\mathbf{e}_1$, of the total torque about $O$ that this needs. Give it in terms
            of $M$, << size >>, $\Omega$ and $\chi$.
        """,
        needed,
        follows=turning(*omega.answer),
        symbols=[M, size, Omega, chi],
        points=2,
        working=torque_working("across", "along"),
        oracle=lambda v: simulated(v).torque(v.Omega)[0],
    )
    torque.step("across", neat(tensor[1, 1] * omega_2), "Find the component of L across the axis.")
    hint = "Find the component of L along the axis. Then ask how fast L changes as it is carried round z."
    torque.step("along", neat(tensor[2, 2] * omega_3), hint)
    torque.mistake("axial-only", neat(turning(S.Zero, omega_3)), "L does not lie along the cone's axis.")
    torque.mistake(
        "body-axes",
        neat((tensor[2, 2] - tensor[1, 1]) * omega_2 * omega_3),
        "These axes do not spin with the cone, so they do not turn at its angular velocity.",
    )

    reach = x.quantity(
        "reach",
        """
            The table's upward push is spread along the line of contact. It acts like one force, at a distance
            $d$ from $O$. Find $d$.
        """,
        follows=support(torque.answer),
        unit="cm",
        working=r"""
            The centre of mass neither rises nor falls, so the upward push is $Mg$. Friction acts in the
            table's plane on the line of contact, so it has no torque about $O$ along $\mathbf{e}_1$. The
            weight acts at a horizontal distance from $O$ of
            $$d_0 = << level | worked >>.$$
            The weight's torque is along $+\mathbf{e}_1$, and that of the push is opposite:
            $$\Gamma_1 = Mg\,d_0 - Mg\,d.$$
            The torque needed comes to $\Gamma_1 = << torque | value("N m") >>$, and
            $Mg = << (M * g) | value("N") >>$. So
            $$d - d_0 = -\frac{\Gamma_1}{Mg} = << shift | value("cm") >>.$$
        """,
        oracle=lambda v: simulated(v).support(v.Omega, v.g),
    )
    reach.step("level", level, "How far from the apex, horizontally, does the weight act?", unit="cm")
    hint = "Evaluate the torque needed. The weight and the table's push must supply it between them."
    reach.step("shift", -needed / (M * g), hint, also=[M * g * support(needed)], unit="cm")
    reach.mistake("at-rest", level, "That holds at rest. When the cone rolls, the torques do not cancel.")
    reach.mistake("no-weight", support(needed) - level, "The weight has a torque about the apex too.")
    reach.mistake("inwards", support(-needed), "Check the sense of each torque about the apex.")

    limit = x.quantity(
        "limit",
        r"""
            If the cone goes round too fast, its apex lifts off the table. Find the greatest $\Omega$ at which
            the apex stays down. The table is rough enough to prevent slipping.
        """,
        follows=lifting(reach.answer),
        unit="rad/s",
        working=r"""
            The table can push only where the cone touches it. So $d$ can be no more than the length of the
            line of contact,
            $$d_1 = << edge | worked >>.$$
            At that limit the cone stands on its rim alone. At rest $d = d_0 = << level | value("cm") >>$, and
            the shift $d - d_0$ grows as $\Omega^2$, because the torque needed does. At << Omega | equals >>
            the shift is << shift | value("cm") >>, and it may grow to
            $d_1 - d_0 = << room | value("cm") >>$. So the greatest rate is
            $$<< Omega | value >> \times \sqrt{\frac{<< room | number("cm") >>}{<< shift | number("cm") >>}}
              = << answer | value >>.$$
        """,
        oracle=lambda v: simulated(v).rate_on_the_rim(v.g),
    )
    limit.also_follows(lifting(support(torque.answer)))
    limit.step("edge", slant, "How far from the apex can the table's push act, at most?", unit="cm")
    hint = "How far can the push move from where it acts at rest? That shift grows with the torque needed."
    limit.step("room", slant - level, hint, also=[M * g * (slant - level)], unit="cm")
    limit.mistake(
        "height", lifting(support(needed), height), "The line of contact is longer than the cone's height."
    )
    limit.mistake(
        "no-weight",
        lifting(support(needed), slant + level),
        "The weight has a torque about the apex too.",
    )
