"""The sources that the kinds cite, as docs/references.md gives them."""

BEND_PAPER = (
    'Niezgoda-Żelasko and Żelasko (2010), "Generalized non-Newtonian flow of ice slurry through bends", Transactions '
    "of the Institute of Fluid-Flow Machinery 122, 45–60"
)
DARBY = 'Darby, Mun and Boger (1992), "Predict friction loss in slurry pipes", Chemical Engineering 99(9), 116–119'
DODGE_METZNER = 'Dodge and Metzner (1959), "Turbulent flow of non-Newtonian systems", AIChE Journal 5, 189–204'
DUCT_PAPER = (
    'Mahfoud, Benhadid and Lebouché (2005), "Frottements et pertes de pression des fluides non newtoniens dans des '
    'conduites non circulaires", Comptes Rendus Mécanique 333, 513–520'
)
ELLIPSE_PAPER = 'Maia, Aparecido and Milanez, "Pressure drop for flow of power law fluids inside elliptical ducts"'
ENTRANCE_PAPER = (
    'Nascimento, Macêdo and Quaresma, "Hybrid solutions through the generalized integral transform technique for '
    'hydrodynamically developing non-Newtonian flows in circular tubes"'
)
GNIELINSKI = (
    'Gnielinski (1976), "New equation for heat and mass transfer in turbulent pipe and channel flow", International '
    "Chemical Engineering 16, 359–368"
)
INTERPOLATION = (
    'Gregory and Delbourgo (1982), "Piecewise rational quadratic interpolation to monotonic data", IMA Journal of '
    "Numerical Analysis 2, 123–130"
)
MHD_PAPER = 'Attia, "Hall effect on the flow of a dusty Bingham fluid in a circular pipe"'
PUMP_PAPER = (
    'Walker and Goulas, "Performance characteristics of centrifugal pumps when handling non-Newtonian homogeneous '
    'slurries"'
)
PUMP_STANDARD = "ANSI/HI 9.6.7, Rotodynamic Pumps: Guideline for Effects of Liquid Viscosity on Performance"
QUICK_METHOD = (
    'Kozicki, Chou and Tiu (1966), "Non-Newtonian flow in ducts of arbitrary cross-sectional shape", Chemical '
    "Engineering Science 21, 665–679"
)
SLURRY_BOOK = (
    "Wilson, Addie, Sellgren and Clift (2006), Slurry Transport Using Centrifugal Pumps, 3rd edition, Springer"
)
SPHERE_PAPER = (
    'Beris, Tsamopoulos, Armstrong and Brown (1985), "Creeping motion of a sphere through a Bingham plastic", Journal'
    " of Fluid Mechanics 158, 219"
)
STILL_AIR = (
    'Churchill and Chu (1975), "Correlating equations for laminar and turbulent free convection from a horizontal '
    'cylinder", International Journal of Heat and Mass Transfer 18, 1049–1053'
)
THREE_K = 'Silverberg and Darby (1999), "Correlate pressure drops through fittings", Chemical Engineering 106(7), 101'
TWO_K = 'Hooper (1981), "The 2-K method predicts head losses in pipe fittings", Chemical Engineering, 24 August, 97'
VIRK = 'Virk (1975), "Drag reduction fundamentals", AIChE Journal 21, 625–656'
WIND = (
    'Churchill and Bernstein (1977), "A correlating equation for forced convection from gases and liquids to a '
    'circular cylinder in crossflow", Journal of Heat Transfer 99, 300–306'
)
