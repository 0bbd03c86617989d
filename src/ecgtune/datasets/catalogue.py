"""The PhysioNet databases that the workflow uses."""

from dataclasses import dataclass
from pathlib import Path

LUDB_LEADS = ("i", "ii", "iii", "avr", "avl", "avf", "v1", "v2", "v3", "v4", "v5", "v6")


@dataclass(frozen=True)
class Database:
    slug: str
    version: str
    title: str
    extensions: tuple[str, ...]

    @property
    def archive(self) -> str:
        """The name of PhysioNet's zip, without `.zip`, and of the folder in it."""
        return f"{self.title}-{self.version}"


DATABASES = {
    database.slug: database
    for database in (
        Database("qtdb", "1.0.0", "qt-database", ("q1c", "q2c", "pu0", "pu1", "atr")),
        Database("mitdb", "1.0.0", "mit-bih-arrhythmia-database", ("atr",)),
        Database("nstdb", "1.0.0", "mit-bih-noise-stress-test-database", ("atr",)),
        Database(
            "ludb", "1.0.1", "lobachevsky-university-electrocardiography-database", LUDB_LEADS
        ),
    )
}


def record_paths(folder: Path) -> list[Path]:
    """Return the records that a fetched database lists, without extensions."""
    return [folder / name for name in (folder / "RECORDS").read_text().split()]
