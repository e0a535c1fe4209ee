"""The part of `dryingbook fit` that makes a product file."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from dryingbook.errors import InputError

if TYPE_CHECKING:
    from dryingbook.measurements.product_fit import ProductFit
    from dryingbook.measurements.runs import IsothermReading, Reading


def add_product_flags(parser: argparse.ArgumentParser) -> None:
    """Add the flags that `save_product` reads."""
    add = parser.add_argument_group(
        "a product",
        "All runs fitted together, for `dryingbook predict` and the dryers. Each run needs its\n"
        "temperature, and the file says what is assumed for anything else that is missing.",
    ).add_argument
    add("--save-product", type=Path, metavar="FILE", help="write the product, such as pear.toml")


def save_product(
    reading: "Reading | IsothermReading", arguments: argparse.Namespace
) -> "ProductFit | None":
    """Fit and write the product, if one is asked for. It takes its name from its file."""
    if arguments.save_product is None:
        return None
    from dryingbook.measurements.product_fit import fit_product
    from dryingbook.measurements.runs import Reading
    from dryingbook.models.documents import bundled

    if not isinstance(reading, Reading):
        raise InputError("A product is made from drying runs. Leave out --isotherm.")
    if (name := str(arguments.save_product)) in bundled("products"):
        raise InputError(f"{name} alone would mean the bundled product. Call yours {name}.toml.")
    fitted = fit_product(reading, name=arguments.save_product.stem, faces=arguments.faces or 2)
    fitted.save(arguments.save_product, overwrite=arguments.overwrite)
    return fitted
