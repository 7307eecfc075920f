"""Writes dictionary-encoded batches as Parquet files with plain string columns."""

from collections.abc import Iterable, Iterator
from itertools import chain

import pyarrow as pa
import pyarrow.parquet as pq

from .sink import Sink

CODECS = ("snappy", "zstd", "gzip", "lz4", "brotli", "none")
# Low levels, as for the text syntaxes.
LEVELS = {"gzip": 2, "zstd": 3}

# Subjects are too many: hashing them takes longer than compressing their repeats.
_ENCODED = ["predicate", "object_kind", "datatype", "language", "direction", "document", "graph"]
_GROUP_ROWS = 1 << 20
_GROUP_BYTES = 64 << 20


def write(
    batches: Iterable[pa.RecordBatch],
    schema: pa.Schema,
    sink: Sink,
    codec: str,
    level: int | None,
    shard_size: int | None,
) -> None:
    """Begins another file after the row group that brings one to ``shard_size``."""
    groups = _row_groups(batches, schema, min(_GROUP_BYTES, shard_size or _GROUP_BYTES))
    first = next(groups, schema.empty_table())
    while first is not None:
        with pq.ParquetWriter(
            sink,
            schema,
            compression=codec,
            compression_level=level or LEVELS.get(codec),
            use_dictionary=_ENCODED,
            # The other columns have their whole range in nearly every row group.
            write_statistics=["document"],
            # Such a page is still in the processor's cache when it is compressed.
            data_page_size=1 << 17,
            write_batch_size=1 << 11,
            # Without Arrow's own schema, every reader sees plain strings.
            store_schema=False,
        ) as writer:
            try:
                for group in chain([first], groups):
                    writer.write_table(group, row_group_size=max(group.num_rows, 1))
                    if shard_size is not None and sink.size >= shard_size:
                        break
            except (KeyboardInterrupt, SystemExit):
                # The footer could wait for ever on a full pipe.
                sink.is_abandoned = True
                raise
        if (first := next(groups, None)) is not None:
            sink.next_shard()


def _row_groups(
    batches: Iterable[pa.RecordBatch], schema: pa.Schema, largest: int
) -> Iterator[pa.Table]:
    pending: list[pa.RecordBatch] = []
    rows = size = 0
    for batch in batches:
        pending.append(batch)
        rows, size = rows + batch.num_rows, size + batch.get_total_buffer_size()
        if rows >= _GROUP_ROWS or size >= largest:
            yield _joined(pending, schema)
            pending, rows, size = [], 0, 0
    if pending:
        yield _joined(pending, schema)


def _joined(batches: list[pa.RecordBatch], schema: pa.Schema) -> pa.Table:
    """Gives each encoded column one dictionary, since the writer gives up at a second one."""
    table = pa.Table.from_batches(batches, schema)
    joined = [table[n].combine_chunks() if n in _ENCODED else table[n] for n in schema.names]
    return pa.Table.from_arrays(joined, schema=schema)
