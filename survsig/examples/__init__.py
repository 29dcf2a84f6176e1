"""Studies that run as shipped. Each folder here is one."""

from pathlib import Path

from survsig.errors import InputError, suggestion
from survsig.util.files import PathLike, make_folder, read_bytes, write_whole

_HERE = Path(__file__).parent


def example_names() -> list[str]:
    return sorted(path.parent.name for path in _HERE.glob("*/*.toml"))


def write_example(name: str, folder: PathLike) -> Path:
    """Copy a study and its data, and return the study's path. A file that has been edited is never replaced."""
    if name not in example_names():
        raise InputError(f"there is no example {name!r}: {suggestion(name, example_names())}")
    copies = {make_folder(folder) / source.name: source.read_bytes() for source in (_HERE / name).iterdir()}
    for target, content in copies.items():
        if target.exists() and read_bytes(target) != content:
            raise InputError(f"{target} exists and differs from the example: move it, or choose another folder with -o")
    for target, content in copies.items():
        write_whole(target, content)
    return make_folder(folder) / f"{name}.toml"
