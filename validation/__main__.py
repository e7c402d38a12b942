"""Write docs/validation.md."""

from pathlib import Path

from validation import band, ducts, ellipse, entrance, heat, lines, mhd, networks

HEAD = """# Validation

This page says how far rheoduct can be trusted. It sets our figures beside measurements, published tables and other
programs, and gives the reason for each difference. The symbols are those of [flow in a duct](methods/duct-flow.md), and
[References](references.md) gives the sources in full. `make docs` computes this page."""

sections = [module.section().strip() for module in (band, ellipse, entrance, mhd, ducts, lines, heat, networks)]
(Path(__file__).parents[1] / "docs" / "validation.md").write_text("\n\n".join([HEAD, *sections]) + "\n")
