"""The fluid that a job used: its name, where it came from, and its flow curve."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from rheoduct_jobs.inputs import fluids
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.kinds.parts import plots
from rheoduct_jobs.views.unit_systems import of_result

JobOf = Callable[[str], Json]
"""Gets a stored job by its id."""
_USUAL_RATES = (1.0, 1000.0)


class UsedFluid(NamedTuple):
    si: Json
    fit: Json | None

    @classmethod
    def of(cls, job: Json, job_of: JobOf | None = None) -> "UsedFluid | None":
        """None for a kind that takes no fluid. Without `job_of`, a fitted one lacks its name and its points."""
        if "fluid" not in (inputs := job["provenance"]["inputs_si"]):
            return None
        si = fluids.entering(inputs)
        return cls(si, job_of(si["from_job"]) if job_of and "from_job" in si else None)

    @property
    def name(self) -> str:
        """Such as "mud.csv (Well 7): Herschel–Bulkley, fitted"."""
        model = fluids.SCHEMAS[self.si["model"]].title + (", fitted" if "from_job" in self.si else ", as typed")
        return f"{source_of(self.fit)}: {model}" if self.fit and source_of(self.fit) else model

    def svg(self, system: str) -> str:
        fluid, stress = fluids.build_fluid(self.si), of_result("shear_stress", "Pa", system)
        table = self.fit["result"]["tables"].get("curve") if self.fit else None
        low, high = fluid.shear_rate_range or _USUAL_RATES
        rates = np.geomspace(low or min(high / 1000, _USUAL_RATES[0]), high or _USUAL_RATES[1], 80)

        def draw(figure: Any, plotted: plots.Plotted) -> None:
            axes = figure.subplots()
            axes.plot(rates, stress(np.asarray(fluid.stress(rates)).tolist()), color=plots.COLOURS[0], label="As used")
            if table:
                points = table["shear_rate"], stress(table["shear_stress"])
                label = "Measured" + ", at each temperature" * ("temperature" in table)
                axes.plot(
                    *points, "o", color=plots.COLOURS[1], markersize=4, label=label, rasterized=len(points[0]) > 1000
                )
            axes.set(xlabel="Shear rate (1/s)", ylabel=plotted.axis("shear_stress", "Shear stress"))
            plots.scale_axes(axes, log_x=True, log_y=True)
            axes.legend()

        plotted = plots.Plotted({"units": {"shear_stress": stress.unit}}, {})
        return plots.svg(plots.Plot("Flow curve of the fluid", "", draw), plotted)


def source_of(fit: Json) -> str:
    """The file and the curves that a fit was made of. One of typed points has only its design or its note."""
    typed = fit["inputs"]
    file = next((source["name"] for source in fit["provenance"]["upstream"] if source["type"] == "file"), "")
    if not file:
        return str(fit["design"] or fit["note"] or "")[:120]
    curves = [
        name if isinstance(name, str) else f"curve {name}"
        for name in typed.get("curves", [typed.get("curve")])
        if name not in (None, "")
    ]
    return f"{file} ({'; '.join(curves)})" if curves else str(file)
