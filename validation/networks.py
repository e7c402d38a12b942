"""Water networks beside EPANET."""

import copy
import math

import numpy as np
from fluids.friction import Colebrook, Swamee_Jain_1976

from validation import epanet
from validation.markdown import table


def with_epanets_friction(inputs: dict, flows: np.ndarray) -> dict:
    """Each turbulent pipe is made longer or shorter, by the ratio of EPANET's formula to Colebrook's at its flow."""
    changed, fluid = copy.deepcopy(inputs), inputs["fluid"]
    for link, flow in zip(changed["links"], flows, strict=True):
        for pipe in (element for element in link.get("elements", ()) if element["type"] == "pipe"):
            bore = pipe["section"]["diameter"]
            reynolds = 4 * abs(float(flow)) * fluid["density"] / (math.pi * bore * fluid["viscosity"])
            if reynolds > 4000:
                state = reynolds, pipe["roughness"] / bore
                pipe["length"] *= Swamee_Jain_1976(*state) / Colebrook(*state, tol=1e-12) * 9.80665 / (32.2 * 0.3048)
    return changed


def flow_difference(ours: epanet.State, theirs: epanet.State) -> float:
    """The largest in any link, as a share of the largest flow."""
    return np.abs(ours.flows - theirs.flows).max() / np.abs(theirs.flows).max()


def _row(name: str) -> list[object]:
    inputs = epanet.inputs_of(text := epanet.example(name))
    ours, theirs = epanet.by_rheoduct(inputs), epanet.by_epanet(text, inputs)
    alike = epanet.by_rheoduct(with_epanets_friction(inputs, ours.flows))
    counts = [sum(key in link for link in inputs["links"]) for key in ("name", "pump", "max_outlet_pressure")]
    head = np.nanmax(np.abs(ours.heads - theirs.heads))
    return [name, *counts, f"{head:.2f} m", *(f"{flow_difference(own, theirs):.3%}" for own in (ours, alike))]


def section() -> str:
    header = ["network", "links", "pumps", "reducing valves", "head", "flow", "flow, with EPANET's friction"]
    return f"""## Networks

This compares our solver with EPANET on the six example networks of the Python package wntr. They carry water, with
Darcy–Weisbach friction and a roughness of {epanet.ROUGHNESS * 1000:g} mm.
wntr writes each as a file. EPANET 2.2 solves that file at time zero with an accuracy of 10⁻⁵, and we
[read](network-files.md) and solve the same file. The table gives the largest difference at any node or link, and for
flows as a share of the largest flow. The target is 2%.

{table(header, map(_row, epanet.EXAMPLES))}

Most of the difference is the friction factor. EPANET uses the approximation of Swamee and Jain (1976) where we solve
Colebrook's equation, and has g = 32.2 ft/s². For the last column, we scaled the length of each turbulent pipe so as to
cancel those two differences.
The programs still differ in the transition from laminar flow, and we sample EPANET's pump formulas at points.
This checks the solver and the reader with water. It says nothing of other fluids."""
