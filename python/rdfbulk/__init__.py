"""RDF dumps as an Arrow stream, as Parquet or in another syntax, parsed on every core.

>>> table = rdfbulk.read("dump.rdf.gz").read_all()  # doctest: +SKIP
>>> rdfbulk.write_parquet("dumps", "triples.parquet")  # doctest: +SKIP
"""

import importlib
import importlib.metadata
from types import ModuleType
from typing import TYPE_CHECKING

from ._convert import convert, write_parquet
from ._faults import LoadError, LoadWarning
from ._options import ConvertOptions, Options
from ._report import Summary, Written
from ._stream import Stream, read

__all__ = [
    "ConvertOptions",
    "LoadError",
    "LoadWarning",
    "Options",
    "Stream",
    "Summary",
    "Written",
    "convert",
    "read",
    "write_parquet",
]
__version__ = importlib.metadata.version(__name__)

if TYPE_CHECKING:
    from . import spark as spark
else:

    def __getattr__(name: str) -> ModuleType:
        # pyspark is optional and slow to import.
        if name == "spark":
            return importlib.import_module(".spark", __name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
