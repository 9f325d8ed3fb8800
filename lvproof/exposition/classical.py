"""The classical results that proofs apply, by key. A report states those that it uses."""

RESULTS = {
    "Grönwall": (
        "Grönwall's inequality",
        "Let p be smooth and k continuous along a solution. If the derivative of p is at most k·p, "
        "then p is at most its initial value times the exponential of the integral of k; likewise "
        "with “at least” or “equal to”. So a function whose derivative is a continuous multiple of "
        "itself keeps its sign, and one that starts at 0 stays there.",
    ),
    "positivity": (
        "The positivity lemma",
        "Let the field be locally Lipschitz, and let each of some variables have a rate that is "
        "not negative wherever it is 0 and the others of them are at least 0. If they start at "
        "least 0 they stay so, and by Grönwall's inequality one that starts positive stays "
        "positive.",
    ),
    "Nagumo": (
        "Nagumo's theorem",
        "Let a closed set be given by smooth inequalities and equations with independent normals, "
        "and let the field be locally Lipschitz. If at no point of the boundary the field points "
        "outwards, the set is invariant, and so is its interior.",
    ),
    "induction": (
        "Real induction (Liu, Zhan and Zhao, 2011)",
        "A set is invariant if from each of its points the solution stays in it for a while, and "
        "before each point outside it the solution was outside for a while.",
    ),
    "linearisation": (
        "Linearisation",
        "An equilibrium of a smooth field is asymptotically stable if all eigenvalues of the "
        "Jacobian have negative real part. If one has positive real part, the starts whose "
        "solutions stay near lie on a manifold of lower dimension, so it is unstable in any region "
        "with interior points arbitrarily near it. With first integrals, the eigenvalues along "
        "their level set decide stability.",
    ),
    "Krawczyk": (
        "Krawczyk's test",
        "Let g be smooth on a box X with middle m, and Y a matrix. If m − Yg(m) + (I − YJ)(X − m) "
        "lies in a box interior to X as the rows of J range over the gradients of g on X, then g "
        "has exactly one zero in X, and it lies in the smaller box.",
    ),
    "centre manifold": (
        "The reduction principle (Pliss, 1964)",
        "At an equilibrium of a smooth field, let the eigenvalues off the imaginary axis have "
        "negative real parts. Then each solution near it follows one on the centre manifold, with "
        "an error that decays exponentially. So the flow on that manifold decides stability: for a "
        "simple 0 its first term that does not vanish, and for a simple pair the first Lyapunov "
        "coefficient, if that is not 0.",
    ),
    "Routh–Hurwitz": (
        "The Routh–Hurwitz criterion",
        "All roots of a real monic polynomial have negative real part just when its coefficients "
        "and every second Hurwitz minor are positive (Liénard and Chipart). If one of these is "
        "negative, a root has positive real part. Routh's array has as many changes of sign in its "
        "first column as there are such roots.",
    ),
    "Lyapunov": (
        "Lyapunov's theorem",
        "An equilibrium is stable if, on an invariant set that holds the nearby starts, a "
        "continuous function has a strict minimum there and does not increase along solutions.",
    ),
    "LaSalle": (
        "LaSalle's principle",
        "A solution that stays in a compact set, on which the field is locally Lipschitz, exists "
        "for all time and approaches its limit set, which is not empty, and is compact, connected "
        "and invariant. A continuous function that is monotone along the solution is constant on "
        "that set, so its derivative is 0 there. By invariance, any smooth function has derivative "
        "0 where it is largest or least on that set.",
    ),
    "phase line": (
        "The phase line",
        "A solution of one equation with a locally Lipschitz rate is monotone and does not pass "
        "an equilibrium. If it is bounded it tends to one.",
    ),
    "Barbalat": (
        "Barbalat's lemma",
        "If a function of time does not increase and is bounded below, and its second derivative "
        "is bounded above, then its derivative tends to 0.",
    ),
    "level curves": (
        "The lemma on level curves",
        "In n dimensions, let n − 1 smooth functions be constant on a compact, connected, "
        "invariant "
        "set. Suppose that at each of its points their gradients are independent and the field is "
        "not 0, or else the point is isolated in its level set, as it is at a strict "
        "extremum. Then "
        "the set is one point, or a closed curve without equilibria and so one periodic orbit.",
    ),
    "Poincaré–Bendixson": (
        "The Poincaré–Bendixson theorem",
        "In the plane, a compact limit set without an equilibrium is a periodic orbit. One that "
        "holds a hyperbolic sink or source is that point alone.",
    ),
    "Bendixson–Dulac": (
        "The Bendixson–Dulac criterion",
        "No periodic orbit lies in a convex set of the plane on which some smooth multiple of the "
        "field has a divergence that keeps one sign and vanishes on no open set. If a bounded "
        "solution stays in such a set, each of its limit points in the set is an equilibrium.",
    ),
    "Bendixson–Dulac on a ring": (
        "The Bendixson–Dulac criterion, with a hole",
        "Let some smooth multiple of a planar field have a divergence that keeps one sign on a set "
        "and vanishes on no open part of it. If the set is star-shaped it holds no periodic orbit, "
        "and if it is such a set less a connected hole it holds at most one.",
    ),
    "Graef": (
        "Graef's theorem (1972)",
        "In Liénard's equation x″ + f(x)·x′ + g(x) = 0, f is the damping and g the restoring "
        "force. If both are smooth, and for large |x| the damping stays above a positive constant "
        "and the force has the sign of x, then every solution is bounded.",
    ),
    "Liénard": (
        "Liénard's theorem (Levinson and Smith, 1942)",
        "In x″ + f(x)·x′ + h(x)·x′² + g(x) = 0, let the damping f be even, and the drag h and the "
        "restoring force g odd. For x > 0, let g be positive and f change sign at most once, with "
        "no other zero. Then there is at most one periodic orbit.",
    ),
    "Zhang": (
        "Zhang's theorem (1958)",
        "Let x′ = φ(y) − F(x) and y′ = −G(x), with φ increasing. Let G have one zero, where it "
        "rises and F′ < 0, and let F′/G not decrease on either side. Then there is at most one "
        "periodic orbit; so too if both signs are turned. An equation with damping f, restoring "
        "force g and drag h, x″ + f·x′ + h·x′² + g = 0, takes this form with F′/G = p·f/g, for the "
        "weight p = exp(−∫h). It is generalised by a factor ψ(y) > 0 if it comes from x′ = a(x) + "
        "b(x)·y and y′ = c(x), and c is then multiplied by ψ; that changes only φ.",
    ),
    "index": (
        "Poincaré's index theorem",
        "A periodic orbit in the plane surrounds an equilibrium that is not a hyperbolic saddle.",
    ),
    "monotone": (
        "Monotone systems in the plane",
        "If each of two rates is monotone in the other variable, both in the same direction, then "
        "each coordinate of a bounded solution is monotone from some time on, so it converges.",
    ),
    "Hutson": (
        "Hutson's theorem",
        "Let a positive function have a continuous growth rate per head along a bounded solution. "
        "If that rate is positive on the limit set of every solution that lies in the first one's "
        "limit set and on which the function is 0, then the function keeps away from 0.",
    ),
    "Metzler": (
        "The Perron–Frobenius theorem for Metzler matrices",
        "Let a matrix have no negative entry off its diagonal. Its eigenvalues have negative real "
        "part just when the leading minors of its negative are positive. If it is irreducible, its "
        "rightmost eigenvalue is real, has a positive left eigenvector, and is larger than that of "
        "any smaller principal submatrix.",
    ),
    "backward sets": (
        "The criterion of Ura and Kimura",
        "Let solutions keep to a closed set near an equilibrium, where the field is Lipschitz. If "
        "near it the only compact subset in which every point has a whole backward orbit is that "
        "equilibrium, then it is asymptotically stable for those solutions.",
    ),
    "reversibility": (
        "Reversible centres",
        "In the plane, an equilibrium with imaginary eigenvalues that are not 0 is a centre if "
        "reflection in a line through it reverses time.",
    ),
    "Taylor": (
        "Taylor's theorem",
        "A smooth function differs from its Taylor polynomial by a remainder that the next "
        "derivative bounds. So near a point it has the sign of its lowest terms, if these are "
        "definite.",
    ),
    "Goh": (
        "Goh's theorem (1977)",
        "Let no absent species be able to invade an equilibrium of a Lotka–Volterra community with "
        "interactions A. If DA plus its transpose is negative definite for a positive diagonal D, "
        "the equilibrium is globally stable among the states at which its species are present.",
    ),
    "computation": (
        "Exact computation",
        "For a step so marked no short reason was found. The kernel has checked it, "
        "and it is written out among the checked steps, which the option --detail adds.",
    ),
}
