"""The plain values that tell one curve from another, in tables, JSON and legends."""

from sierpinski.engine.media.medium import Medium

Identifier = str | int | float | None
_NOT_PICTURE_OPTIONS = ("medium", "level", "generator", "p", "lattice_seed")


def identifiers(medium: Medium) -> dict[str, Identifier]:
    """The values that identify a medium in tables, JSON and legends.

    Every medium has the same keys, with None where one does not apply.
    """
    recipe = medium.recipe
    rows, p, lattice_seed = recipe.get("generator"), recipe.get("p"), recipe.get("lattice_seed")
    options = [f"{key} {value}" for key, value in recipe.items() if key not in _NOT_PICTURE_OPTIONS]
    return {
        "medium": medium.name,
        "level": medium.level,
        "hole_sigma": medium.hole_sigma,
        "p": p if isinstance(p, int | float) else None,
        "lattice_seed": lattice_seed if isinstance(lattice_seed, int) else None,
        "generator": "|".join(rows) if isinstance(rows, list) else None,  # a spreadsheet takes 11/10 for a date
        "picture_options": "; ".join(options) or None,
    }
