import { ByteWriter, ParquetWriter } from 'hyparquet-writer';
import { concatenated } from '../values/column';
import { byteLength } from '../values/encode';
import { encodeChunk, type ResultChunk, type ResultChunks } from './result-chunk';
import type { Shape } from './shape';
import { cellType, typedCells, type CellType } from './typed-cells';

/** A row group is in memory whole, and ends at the first of these. */
const GROUP = { rows: 1 << 17, cells: 1 << 21, bytes: 32 << 20 };

type SchemaElement = ConstructorParameters<typeof ParquetWriter>[0]['schema'][number];

const ELEMENTS: Record<CellType, Partial<SchemaElement>> = {
  number: { type: 'DOUBLE' },
  integer: { type: 'INT64' },
  boolean: { type: 'BOOLEAN' },
  string: { type: 'BYTE_ARRAY', converted_type: 'UTF8', logical_type: { type: 'STRING' } },
};

export async function* parquetBytes(shape: Shape, chunks: ResultChunks): AsyncGenerator<Uint8Array> {
  const { columns } = shape;
  const schema: SchemaElement[] = [
    { name: 'root', num_children: columns.length },
    ...columns.map((name, i): SchemaElement => ({
      name,
      repetition_type: 'OPTIONAL',
      ...ELEMENTS[cellType(shape, i)],
    })),
  ];
  const writer = new ByteWriter();
  const parquet = new ParquetWriter({ writer, schema });
  const takeBytes = () => {
    const bytes = writer.getBytes().slice();
    writer.index = 0;
    return bytes;
  };
  for await (const group of rowGroups(chunks)) {
    const columnData = columns.map((name, i) => ({ name, data: typedCells(shape, i, group[i]) }));
    await parquet.write({ columnData, rowGroupSize: group[0].length });
    yield takeBytes();
  }
  await parquet.finish();
  yield takeBytes();
}

async function* rowGroups(chunks: ResultChunks): AsyncGenerator<ResultChunk> {
  let group: ResultChunk[] = [];
  let rows = 0;
  let bytes = 0;
  const joined = () => group[0].map((_, i) => concatenated(group.map((chunk) => chunk[i])));
  for await (const chunk of chunks) {
    group.push(chunk);
    rows += chunk[0].length;
    bytes += byteLength(encodeChunk(chunk));
    if (rows < GROUP.rows && rows * chunk.length < GROUP.cells && bytes < GROUP.bytes) continue;
    yield joined();
    [group, rows, bytes] = [[], 0, 0];
  }
  if (rows > 0) yield joined();
}
