"""The tables of Nascimento, Macêdo and Quaresma beside our figures."""

from rheoduct.entrance import entrance_flow
from validation.markdown import table

# Their Table 1: x⁺, their axis velocity at 20 and at 80 terms, and the finite-difference value that they quote.
_AXIS = (
    (0.0002116, 1.015, 1.113, 1.100, "Liu"),
    (0.0005, 1.096, 1.145, 1.150, "Hornbeck"),
    (0.001058, 1.169, 1.200, 1.210, "Liu"),
    (0.00125, 1.187, 1.215, 1.227, "Hornbeck"),
    (0.005, 1.393, 1.415, 1.433, "Hornbeck"),
    (0.005288, 1.405, 1.427, 1.439, "Liu"),
    (0.01204, 1.607, 1.631, 1.644, "Liu"),
    (0.0125, 1.618, 1.642, 1.660, "Hornbeck"),
    (0.04924, 1.906, 1.946, 1.971, "Liu"),
    (0.05, 1.907, 1.947, 1.970, "Hornbeck"),
    (0.0625, 1.923, 1.961, 1.986, "Hornbeck"),
    (0.06281, 1.923, 1.961, 1.989, "Liu"),
    (0.07634, 1.933, 1.969, 1.996, "Liu"),
    (0.08993, 1.941, 1.972, 1.999, "Liu"),
)
# Their Table 2: developed fRe by flow index.
_FRICTION = {0.5: "6.3246", 0.75: "10.102", 1.0: "16.000", 1.25: "25.238", 1.5: "39.718"}


def section() -> str:
    return "\n\n".join(
        [
            "## Developing flow in a tube",
            "These tables compare [our solver](methods/entrance-flow.md), whose page defines the symbols, with the "
            "paper of Nascimento, Macêdo and Quaresma. Their text defines x⁺ and Re on the radius, but their tables "
            "are on the diameter, as are ours.",
            *_axis_velocity(),
            *_friction(),
        ]
    )


def _axis_velocity() -> list[str]:
    flow = entrance_flow(1.0, [row[0] for row in _AXIS], terms=320)
    rows, gaps = [], []
    for (x_plus, short, long, quoted, source), ours in zip(_AXIS, flow.centreline_ratio, strict=True):
        gaps.append(abs(quoted / ours - 1))
        differences = f"{long / ours - 1:+.2%}", f"{quoted / ours - 1:+.2%}"
        rows.append(
            [f"{x_plus:g}", f"{short:.3f}", f"{long:.3f}", f"{quoted:.3f} ({source})", f"{ours:.4f}", *differences]
        )
    header = ["x⁺", "Paper, 20 terms", "Paper, 80 terms", "Finite differences", "Ours"]
    return [
        "### Axis velocity, n = 1 (their Table 1)",
        table([*header, "80 terms against ours", "Finite differences against ours"], rows),
        f"Ours has {flow.terms} terms and an estimated error of {flow.error_estimates['centreline_ratio']:.3%}. "
        "The paper's series in J₀(μR) does not conserve mass when it is cut short, and downstream its axis velocity "
        "stays low even at 80 terms. Each of our terms carries no net flow. At the first station the paper's figure "
        "still moves by a tenth between 20 and 80 terms, so it has not converged.",
        f"The values of Hornbeck (1964) and Liu (1974), as the paper quotes them, are within {max(gaps):.2%} of ours. "
        "The gap is widest near the inlet, probably because their grids did not resolve the thin wall layer. The tests "
        "compare our figures with a separate finite-volume march on a graded grid.",
    ]


def _friction() -> list[str]:
    rows = []
    for flow_index, printed in _FRICTION.items():
        flow = entrance_flow(flow_index, [1.0], tolerance=0.002)
        lengths = [
            f"{getattr(flow, name):.4g} ± {flow.error_estimates[name]:.2%}"
            for name in ("entrance_x_plus", "k_infinity")
        ]
        rows.append([f"{flow_index:g}", printed, f"{flow.fre_developed:.5f}", *lengths])
    return [
        "### Developed friction (their Table 2)",
        table(["n", "Paper's fRe", "Our fRe", "Our entrance x⁺", "Our K∞"], rows),
        "The developed fRe has the closed form 2 (2 (3n + 1)/n)ⁿ in both solutions, so this table checks the scaling "
        "and not the series. The paper tabulates neither the entrance length nor K∞.",
    ]
