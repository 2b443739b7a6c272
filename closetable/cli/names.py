"""The names that options accept, for help and completion."""

from closetable.options.declaring import Registries


def registered_names() -> Registries:
    """The registries load NumPy, which would double the time of `-h`."""
    from closetable.closing.choices import REGISTRIES
    from closetable.reading.overrides import MEASURES
    from closetable.writing.registry import TABLE_FORMATS

    sexes = ("female", "male", "total")
    return {**REGISTRIES, "measure": MEASURES, "format": TABLE_FORMATS, "sex": sexes}
