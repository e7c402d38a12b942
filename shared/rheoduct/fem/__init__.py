"""The true laminar flow in a section, by adaptive finite elements."""

from rheoduct.fem.domains import check_section
from rheoduct.fem.flow import TOLERANCE_RANGE, SectionFlow, newtonian_velocities, solve_section
from rheoduct.fem.refinement import MAX_UNKNOWNS

__all__ = ["MAX_UNKNOWNS", "TOLERANCE_RANGE", "SectionFlow", "check_section", "newtonian_velocities", "solve_section"]
