"""Optional dependencies."""

from importlib.util import find_spec

from clustscore.errors import MissingExtraError

_MODULES = {
    "plot": ("matplotlib", "jinja2"),
    "benchmark": ("sklearn", "pooch", "cloudpickle"),
    "h5ad": ("h5py",),
    "zarr": ("zarr",),
    "images": ("PIL", "tifffile"),
}
_FOUND: set[str] = set()


def has_extra(extra: str) -> bool:
    return all(map(_is_installed, _MODULES[extra]))


def _is_installed(module: str) -> bool:
    # Each file of a folder asks, and a search of the path is slow.
    if module not in _FOUND and find_spec(module):
        _FOUND.add(module)
    return module in _FOUND


def require_extra(extra: str, feature: str) -> None:
    if not has_extra(extra):
        raise MissingExtraError(install_extra(extra, feature))


def install_extra(extra: str, feature: str) -> str:
    return (
        f"{feature} needs the '{extra}' extra: pip install 'clustscore[{extra}]', "
        f"or pip install '.[{extra}]' in a clone."
    )
