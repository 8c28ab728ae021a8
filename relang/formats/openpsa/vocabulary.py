"""The words of Open-PSA, and how they match relang's, for reading and for writing."""

SIGNS = {
    "add": "+", "sub": "-", "mul": "*", "div": "/", "pow": "^", "and": "and", "or": "or",
    "eq": "==", "df": "!=", "lt": "<", "gt": ">", "leq": "<=", "geq": ">=",
}  # fmt: skip

FUNCTION_OF = {"df": "ne", "leq": "le", "geq": "ge", "ite": "if"}
"""The operations that go by another name in `relang.arithmetic.functions`."""

_UNARY = "neg not abs acos asin atan cos cosh exp log log10 sin sinh tan tanh sqrt ceil floor"
OPERANDS: dict[str, tuple[int, int | None]] = {
    "pi": (0, 0),
    **dict.fromkeys(_UNARY.split(), (1, 1)),
    **dict.fromkeys(("mod", "pow", "eq", "df", "lt", "gt", "leq", "geq"), (2, 2)),
    "ite": (3, 3),
    **dict.fromkeys(("add", "sub", "mul", "div", "min", "max", "mean", "and", "or", "switch"), (1, None)),
}

BUILT_INS: dict[str, tuple[str, tuple[tuple[str, ...], ...]]] = {
    "exponential": ("exponential", (("rate",),)),
    "GLM": ("repairable", (("on_demand", "rate", "repair_rate"),)),
    "Weibull": ("weibull", (("scale", "shape", "shift"),)),
    "periodic-test": (
        "tested",
        (
            ("rate", "interval", "first"),
            ("rate", "repair_rate", "interval", "first"),
            (
                "rate", "rate_in_test", "repair_rate", "interval", "first", "on_test", "test_duration",
                "available_in_test", "coverage", "bad_repair",
            ),
        ),
    ),
}  # fmt: skip
"""Each built-in's law, and the law's names for the arguments of each of its forms. The time follows them."""

DEVIATES: dict[str, tuple[tuple[str, ...], ...]] = {
    "uniform-deviate": (("low", "high"),),
    "normal-deviate": (("mean", "std"),),
    "lognormal-deviate": (("mu", "sigma"), ("mean", "error_factor", "level")),
    "gamma-deviate": (("shape", "scale"),),
    "beta-deviate": (("a", "b"),),
}

GROUP_MODELS = {"beta-factor": "beta_factor", "MGL": "mgl", "alpha-factor": "alpha_factor", "phi-factor": "phi_factor"}

EVENT_TREE_LAYER = (
    "define-event-tree",
    "define-initiating-event",
    "define-initiating-event-group",
    "define-rule",
    "define-consequence",
    "define-consequence-group",
)
OTHER_LAYERS = (*EVENT_TREE_LAYER, "define-alignment", "define-mission", "define-substitution")

SPELLINGS = {"open-psa": "opsa-mef", "mission-time": "system-mission-time"}
"""XFTA's tags, and the specification's."""

DEFAULT_MISSION = 8760  # hours, as in SCRAM

MISSION_ATTRIBUTE = "relang-mission-hours"
TOP_ATTRIBUTE = "relang-top"
"""Attributes of the model, for two things that Open-PSA leaves to the tool's settings."""

INITIATOR_ATTRIBUTE = "relang-initiator"
CONSEQUENCE_ATTRIBUTE = "relang-consequence"
INCLUDES_ATTRIBUTE = "relang-includes-"
"""Attributes of initiating events and sequences, for what SCRAM would refuse as elements."""

NAME_ATTRIBUTE = "relang-name"
MEMBER_NAME_ATTRIBUTE = "relang-name-of-"
MEMBER_LABEL_ATTRIBUTE = "label-of-"
"""A name that had to change. A group is its members' only definition, so it keeps their names and labels."""

ENABLER_ATTRIBUTE = "relang-enabler"
