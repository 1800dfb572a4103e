"""The optional libraries."""

from importlib import import_module

_EXTRAS = {"matplotlib": ("plot", "a chart"), "plotly": ("html", "a chart in HTML")}


def require(library: str) -> None:
    """Import an optional library, or say how to install it."""
    try:
        import_module(library)
    except ImportError as error:
        extra, purpose = _EXTRAS[library]
        raise ImportError(
            f"{purpose} needs {library}; install it with `pip install {library}`, "
            f'or with `pip install ".[{extra}]"` in the checkout of etsched',
            name=library,
        ) from error
