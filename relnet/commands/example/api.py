"""Writing the made-up files of a prefecture's job."""

from pathlib import Path

from relnet import examples
from relnet.api.options import File
from relnet.api.public import public
from relnet.model.errors import InputError

_FOLDER = Path(examples.__file__).parent / "prefecture"


@public()
def example(folder: File) -> tuple[Path, ...]:
    """Write made-up roads, bridges, settlements and facilities, as templates for your own.

    Example: relnet example demo

    It returns those four files. Beside them it writes study.toml, which names them; the same region
    as an OpenStreetMap extract, with its land; and two hazard maps. A file that is there already is
    never overwritten, since it is there to be edited.

    Args:
        folder: The folder, which is made if it is missing.
    """
    folder = Path(folder).expanduser()
    names = (*examples.TEMPLATES, *examples.MAPS, examples.STUDY)
    contents = {folder / name: (_FOLDER / name).read_bytes() for name in names}
    try:
        for path, content in contents.items():
            if path.exists() and path.read_bytes() != content:
                raise InputError(f"{path} is there already, and differs. Choose another folder.")
        folder.mkdir(parents=True, exist_ok=True)
        for path, content in contents.items():
            if not path.exists():
                path.write_bytes(content)
    except (OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"Can't write into {folder}: {reason}.") from None
    return tuple(folder / name for name in examples.TEMPLATES)
