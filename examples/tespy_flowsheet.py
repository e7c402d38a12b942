"""TESPy solves a pump that feeds two parallel slurry lines, whose losses come from a running rheoduct service.

    pip install tespy
    rheoduct serve &
    python examples/tespy_flowsheet.py

TESPy has no slurries, so water stands in as the carrier of mass and energy. Every equation that depends on the fluid
uses the slurry's density and rheoduct's pressure drop.
"""

import json
from typing import Any

from tespy.components import Merge, Pump, Sink, Source, Splitter, Valve
from tespy.connections import Connection
from tespy.networks import Network
from tespy.tools import UserDefinedEquation

from rheoduct_client import Client

DENSITY = 1300.0
SLURRY = {"model": "bingham", "density": DENSITY, "yield_stress": "8 Pa", "plastic_viscosity": "25 cP"}
LINES = {"short": ("100 mm", "120 m"), "long": ("150 mm", "300 m")}


def pump_pressure(flow_rate: float) -> float:
    return 5e5 - 4e7 * flow_rate**2


def store_line(client: Client, name: str) -> str:
    bore, length = LINES[name]
    pipe = {"type": "pipe", "section": {"shape": "circle", "diameter": bore}, "length": length, "rise": "6 m"}
    elements = [pipe, {"type": "fitting", "name": "elbow-90-long-radius", "count": 4}]
    return client.evaluate(
        "pipeline", {"fluid": SLURRY, "elements": elements, "flow_rate": 0.02}, design=f"{name} line"
    ).id


def pressure_equation(name: str, inlet: Connection, outlet: Connection, drop: Any) -> UserDefinedEquation:
    """Inlet less outlet pressure equals drop(volumetric flow)."""

    def residual(ude: UserDefinedEquation) -> float:
        return float(inlet.p.val_SI - outlet.p.val_SI - drop(inlet.m.val_SI / DENSITY))

    def dependents(ude: UserDefinedEquation) -> list[Any]:
        return [inlet.m, inlet.p, outlet.p]

    return UserDefinedEquation(name, residual, dependents, conns=[inlet, outlet])


def solve(client: Client) -> dict[str, float]:
    """The flow in each line, in m³/s."""
    network = Network()
    network.iterinfo = False
    pump, splitter, merge = Pump("pump", eta_s=0.7), Splitter("splitter"), Merge("merge")
    suction = Connection(Source("tank"), "out1", pump, "in1", fluid={"water": 1}, p=1.1e5, T=293.15, m0=60)
    discharge = Connection(pump, "out1", splitter, "in1", p0=4e5, m0=60)
    network.add_conns(suction, discharge, Connection(merge, "out1", Sink("plant"), "in1", p=1.1e5, m0=60))
    network.add_ude(pressure_equation("pump curve", suction, discharge, lambda flow: -pump_pressure(flow)))
    inlets = {}
    for port, name in enumerate(LINES, 1):
        line, job_id = Valve(name), store_line(client, name)
        inlets[name] = Connection(splitter, f"out{port}", line, "in1", m0=30)
        outlet = Connection(line, "out1", merge, f"in{port}", m0=30)
        network.add_conns(inlets[name], outlet)

        def drop(flow: float, job_id: str = job_id) -> float:
            return float(client.what_if(job_id, {"flow_rate": flow})["values"]["pressure_drop"])

        network.add_ude(pressure_equation(f"{name} loss", inlets[name], outlet, drop))
    network.solve("design")
    network.assert_convergence()
    return {name: inlet.m.val_SI / DENSITY for name, inlet in inlets.items()}


if __name__ == "__main__":
    with Client() as service:
        print(json.dumps(solve(service)))
