"""The results of the check for settling, in each kind that makes it."""

from rheoduct_jobs.kinds.parts import papers
from rheoduct_jobs.kinds.parts.kind import Output

OUTPUTS = {
    "deposition_velocity": Output("Deposition velocity", "m/s", nullable=True, optional=True),
    "solids_at_rest": Output("Solids at rest", ""),
    "holding_yield_stress": Output("Yield stress that holds the solids", "Pa"),
}
REFERENCES = (papers.SLURRY_BOOK, "Thomas (1979), for the deposition velocity of fine grains", papers.SPHERE_PAPER)
