"""What columns are called. Names are matched in lower case, with no accents, and with spaces between words."""

import re

_SUBSCRIPT = r"(?: ?w| wall)?"
NAMES = {
    "shear_rate": (
        r"(?:true |wall |corrected )*(?:shear(?:ing)? ?rate|rate of shear|strain ?rate)|scherrate|schergeschwindigkeit"
        r"|schergefalle|geschwindigkeitsgefalle|(?:taux|vitesse|gradient) de (?:cisaillement|vitesse)"
        r"|(?:velocidad|tasa) de (?:corte|cizalla\w*|deformacion)|taxa de (?:cisalhamento|deformacao)"
        r"|velocita di taglio|afschuifsnelheid|скорость сдвига|剪切速率|せん断速度"
        r"|gamma ?(?:dot|punkt)|γ ?dot|dot gamma"
    ),
    "shear_stress": (
        r"(?:true |wall |corrected )*(?:shear ?)?stress|schubspannung|scherspannung|contrainte(?: de cisaillement)?"
        r"|esfuerzo(?: cortante| de corte)?|tensao(?: de cisalhamento)?|sforzo di taglio|schuifspanning"
        rf"|напряжение сдвига|剪切应力|せん断応力|(?:tau|τ|sigma|σ){_SUBSCRIPT}"
    ),
    "viscosity": r"(?:shear |apparent |app |dynamic |dyn )*(?:visc|viscosi\w+|viskosit\w+)|вязкость|粘度|eta|η",
    "dial": r"(?:fann )?(?:dial(?: readings?| deflection| value)?|deflection|readings?|skalenwert|theta|θ)",
    "speed": r"(?:rotor |rotation\w* |fann )?(?:speed|rpm)|drehzahl",
    "pressure_gradient": r"pressure gradient|[dδ∆] ?p (?:[dδ∆] ?)?[lxz]|druckgradient",
    "pressure_drop": (
        r"pressure ?(?:drop|loss|diff\w*)|diff\w* pressure|(?:d|δ|∆|delta) ?p|druck(?:verlust|differenz|abfall)"
        r"|differenzdruck|perte de charge"
    ),
    "mass_flow": r"mass ?flow(?: ?rate)?|massenstrom",
    "flow_rate": r"(?:volum\w+ )?flow ?rate|volum\w+ flow|volumenstrom|durchfluss|debit",
    "velocity": r"(?:mean |bulk |average )?velocity",
    "diameter": r"(?:(?:pipe|tube|capillary|die|inner|inside|internal) )*(?:diameter|diam?|bore)|\w*durchmesser",
    "length": r"(?:(?:pipe|tube|capillary|die|test|section) )*length|tap (?:spacing|distance)|(?:rohr|mess)?lange",
    "density": r"density|dichte|rho|ρ",
    "temperature": r"temp|temperatur[ea]?",
}
PATTERNS = {quantity: re.compile(rf"(?<![^\W\d])(?:{names})(?![^\W\d])") for quantity, names in NAMES.items()}

SHORT = {
    "shear_rate": ("rate", "sr", "gp", "gdot", "γ", "ɣ", "gamma", "γ w", "γw"),
    "shear_stress": ("ss",),
    "viscosity": ("mu", "μ"),
    "speed": ("n",),
    "flow_rate": ("q", "flow"),
    "pressure_drop": ("pressure", "p", "druck"),
    "diameter": ("d", "id", "di", "pipe id", "tube id"),
    "length": ("l",),
    "velocity": ("u", "v"),
}
"""Names that count only when they are the whole name, and their unit, if any, suits."""

OSCILLATION = re.compile(
    r"\b(?:storage|loss mod|complex|komplex|oscillat|oszill|frequen|kreisfreq|phase angle|tan ?(?:delta|δ)|speichermod"
    r"|verlustmod|elastic mod|viscous mod|omega\b|ω)|^g ?['\"′″*]|(?:η|eta) ?[*']"
)
DECOY = re.compile(
    r"\b(?:normal\w*|yield|fliess\w*|plastic|kinemati\w*|relative|reduced|specific|intrinsic|inherent|extension\w*"
    r"|elongation\w*|axial|std|stdev|sd|dev|deviation|err|error|uncertainty|fit|fitted|model|predicted|residual"
    r"|target|set|setpoint|min|max|coefficient|ratio|amplitude|modul\w*|gel|n[12]|log\w*|ln|outer|outside|zero"
    r"|infinite|time|torque|accuracy|range|pv|yp|inlet|outlet|sqrt|limit|tolerance|index)\b|^(?:τ|tau|η|eta) ?[0y]$"
)
NOT_A_READING = re.compile(r"\b(?:pressure|druck|pression|gap|angle|strain)\b|^(?:[gnpfe]|p ?\d)$")
SAMPLE = re.compile(
    r"(?:sample|specimen|fluid|mud|material|product|formulation|batch|test|run|series|curve|interval|segment|step"
    r"|experiment|action|replicate|dataset|probe|proben|versuch|messung|abschnitt|echantillon|muestra)"
    r" ?(?:id|name|no|nr|number|label|code|description)?|id|name|label"
)
REMARK = re.compile(r"status|comment|note|remark|direction|sweep|ramp|flag|quality|date|time|bemerkung|operator|unit")
SUMMARY = re.compile(r"(?:mean|average|avg|median|sum|total|min|max|minimum|maximum|std|stdev|sd|mittelwert)\W*", re.I)
MISSING = re.compile(r"[-–—?*.]+|[-+]?(?:nan|inf\w*|∞)|n/?\.?[ad]\.?|null|none|#[A-Z/0]+[!?]?", re.I)
