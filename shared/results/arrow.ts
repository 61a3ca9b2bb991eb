// An Arrow IPC file is a stream of messages between a mark and a footer that says where each record batch is.
// flechette writes only whole tables, so each chunk is written as a stream of its own, and its batch cut out.

import type * as Flechette from '@uwdata/flechette';
import type { ResultChunks } from './result-chunk';
import type { Shape } from './shape';
import { cellType, typedCells } from './typed-cells';

interface Block {
  offset: number;
  metadataLength: number;
  bodyLength: number;
}

const flechette: typeof Flechette = require('@uwdata/flechette/src/index.js');
// The footer's writer is not in the package's entry, which is why package.json names an exact version.
const { Builder } = require('@uwdata/flechette/src/encode/builder.js');
const { writeFooter } = require('@uwdata/flechette/src/encode/footer.js');
const { MemorySink } = require('@uwdata/flechette/src/encode/sink.js');

const TYPES = {
  number: flechette.float64(),
  integer: flechette.int64(),
  boolean: flechette.bool(),
  string: flechette.utf8(),
};
const FILE_MARK = Buffer.from('ARROW1\0\0');
/** A message starts with a marker and the length of its metadata. The prefix of an empty one ends a stream. */
const PREFIX_BYTES = 8;

export async function* arrowBytes(shape: Shape, chunks: ResultChunks): AsyncGenerator<Uint8Array> {
  const fields = shape.columns.map((name, i) => flechette.field(name, TYPES[cellType(shape, i)]));
  const streamOf = (columns: Flechette.Column<unknown>[]): Buffer => {
    const bytes = flechette.tableToIPC(new flechette.Table({ fields }, columns), { format: 'stream' })!;
    return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  };
  const empty = streamOf([]);
  const schemaBytes = empty.length - PREFIX_BYTES;
  const head = Buffer.concat([FILE_MARK, empty.subarray(0, schemaBytes)]);

  const blocks: Block[] = [];
  let offset = head.length;
  for await (const chunk of chunks) {
    if (chunk[0].length === 0) continue;
    // The head waits for the first rows, so that a result which cannot be fetched prints nothing.
    if (blocks.length === 0) yield head;
    const columns = chunk.map((values, i) =>
      flechette.columnFromArray(typedCells(shape, i, values), fields[i].type),
    );
    const batch = streamOf(columns).subarray(schemaBytes, -PREFIX_BYTES);
    const metadataLength = PREFIX_BYTES + batch.readInt32LE(4);
    blocks.push({ offset, metadataLength, bodyLength: batch.length - metadataLength });
    offset += batch.length;
    yield batch;
  }
  if (blocks.length === 0) yield head;
  yield empty.subarray(schemaBytes);

  const footer = new MemorySink();
  writeFooter(new Builder(footer), { fields }, [], blocks, null);
  yield footer.finish();
}
