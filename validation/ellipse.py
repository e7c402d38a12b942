"""Maia, Aparecido and Milanez's Table 1."""

import numpy as np

from rheoduct.ellipse import friction_table
from rheoduct_jobs.kinds.ellipse_table import PAPER_ASPECT_RATIOS, PAPER_FLOW_INDICES
from validation.markdown import table

PUBLISHED = [
    [16.0000, 16.0000, 16.0000, 16.0000, 16.0000, 16.0000, 16.0000, 16.0000, 16.0000],
    [16.0012, 16.0027, 16.0043, 16.0083, 16.0132, 16.0221, 16.0663, 16.1327, 16.3320],
    [16.0054, 16.0118, 16.0191, 16.0368, 16.0583, 16.0979, 16.2933, 16.5867, 17.4734],
    [16.0089, 16.0194, 16.0315, 16.0605, 16.0959, 16.1610, 16.4817, 16.9635, 18.4268],
    [16.0135, 16.0294, 16.0478, 16.0918, 16.1454, 16.2439, 16.7287, 17.4575, 19.6851],
    [16.0173, 16.0376, 16.0611, 16.1173, 16.1857, 16.3113, 16.9293, 17.8586, 20.7138],
    [16.0267, 16.0582, 16.0943, 16.1808, 16.2861, 16.4789, 17.4258, 18.8515, 23.2868],
    [16.0464, 16.1009, 16.1634, 16.3125, 16.4932, 16.8233, 18.4368, 20.8730, 28.6427],
    [16.0741, 16.1607, 16.2598, 16.4949, 16.7785, 17.2941, 19.7981, 23.5938, 36.0969],
    [16.0976, 16.2114, 16.3411, 16.6475, 17.0155, 17.6815, 20.8991, 25.7924, 42.3226],
    [16.1110, 16.2401, 16.3869, 16.7321, 17.1477, 17.8960, 21.5005, 26.9925, 45.7961],
    [16.1330, 16.2872, 16.4620, 16.8721, 17.3611, 18.2400, 22.4514, 28.8879, 51.3872],
    [16.1573, 16.3386, 16.5435, 17.0216, 17.5885, 18.6024, 23.4337, 30.8424, 57.2851],
    [16.1745, 16.3748, 16.6003, 17.1246, 17.7439, 18.8473, 24.0845, 32.1344, 61.2545],
    [16.1871, 16.4011, 16.6414, 17.1985, 17.8544, 19.0199, 24.5357, 33.0282, 64.0319],
    [16.1967, 16.4209, 16.6722, 17.2532, 17.9358, 19.1458, 24.8608, 33.6712, 66.0450],
    [16.2043, 16.4362, 16.6958, 17.2950, 17.9974, 19.2407, 25.1029, 34.1491, 67.5489],
    [16.2103, 16.4484, 16.7144, 17.3276, 18.0453, 19.3139, 25.2881, 34.5140, 68.7018],
    [16.2307, 16.4877, 16.7736, 17.4291, 18.1923, 19.5358, 25.8381, 35.5944, 72.1326],
    [16.2374, 16.4997, 16.7913, 17.4585, 18.2342, 19.5977, 25.9880, 35.8873, 73.0664],
    [16.2570, 16.5319, 16.8362, 17.5294, 18.3321, 19.7391, 26.3184, 36.5279, 75.1068],
]


def section() -> str:
    ours = friction_table(PAPER_ASPECT_RATIOS, PAPER_FLOW_INDICES).fre
    gap = np.abs(ours - PUBLISHED)
    same = gap < 0.5001e-4
    rows = [
        [f"{ratio:.3g}", *(f"{a:.4f}" + ("" if agree else f" ({b:.4f})") for a, b, agree in zip(*cells, strict=True))]
        for ratio, *cells in zip(PAPER_ASPECT_RATIOS, ours, PUBLISHED, same, strict=True)
    ]
    return f"""## Friction in ellipses

The table gives f·Re by aspect ratio and flow index, for [a power law in an ellipse](methods/ellipse-table.md).
Where Table 1 of Maia, Aparecido and Milanez differs, their figure is in brackets. {same.sum()} of {same.size}
cells agree to the last digit, and the largest difference is {gap.max():.4f}. The differences gather at thin ellipses
and low n, where the integrand bends sharply and a fixed quadrature rule falls short. Our values agree with the
integral's closed hypergeometric form to 1e-11.

{table(["ratio", *(f"n = {n:g}" for n in PAPER_FLOW_INDICES)], rows)}

The paper prints q = (1 − r)/r² in the integrand, which would give 13.459 for r = 0.5 and n = 1. Its table follows
q = (1 − r²)/r², and so do we."""
