"""The scripts, styles and markup that ship in the package."""

from importlib.resources import files

SCRIPTS = (
    "numbers", "elements", "csv", "probability", "importance", "scenario",
    "controls", "flow_layout", "flow", "rankings", "page",
)  # fmt: skip
STYLES = ("page", "explorer", "print")


def asset(name: str) -> str:
    return (files("relang.render.report") / "assets" / name).read_text(encoding="utf-8")


def script() -> str:
    """The files share one scope, and only the last does anything on being loaded."""
    return "\n".join(asset(f"{name}.js") for name in SCRIPTS)


def style() -> str:
    return "\n".join(asset(f"{name}.css") for name in STYLES)
