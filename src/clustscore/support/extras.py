"""Optional dependencies."""

from importlib.util import find_spec

from clustscore.errors import MissingExtraError

_MODULES = {
    "plot": ("matplotlib", "jinja2"),
    "benchmark": ("sklearn", "pooch", "cloudpickle"),
    "h5ad": ("h5py",),
    "zarr": ("zarr",),
    "images": ("PIL", "tifffile"),
    "arrow": ("pyarrow",),
}


def has_extra(extra: str) -> bool:
    return all(find_spec(module) for module in _MODULES[extra])


def require_extra(extra: str, feature: str) -> None:
    if not has_extra(extra):
        raise MissingExtraError(install_extra(extra, feature))


def install_extra(extra: str, feature: str) -> str:
    return (
        f"{feature} needs the '{extra}' extra: pip install 'clustscore[{extra}]', "
        f"or pip install '.[{extra}]' in a clone."
    )
