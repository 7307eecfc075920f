"""RDF/XML dumps as an Arrow stream, parsed on every core.

>>> table = rdfbulk.read("dump.rdf.gz").read_all()  # doctest: +SKIP
"""

import importlib
import importlib.metadata
from types import ModuleType
from typing import TYPE_CHECKING

from ._faults import LoadError, LoadWarning
from ._options import Options
from ._stream import Stream, Summary, read

__all__ = ["LoadError", "LoadWarning", "Options", "Stream", "Summary", "read"]
__version__ = importlib.metadata.version(__name__)

if TYPE_CHECKING:
    from . import spark as spark
else:

    def __getattr__(name: str) -> ModuleType:
        # pyspark is optional and slow to import.
        if name == "spark":
            return importlib.import_module(".spark", __name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
