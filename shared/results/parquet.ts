import { ByteWriter, ParquetWriter } from 'hyparquet-writer';
import { concatenated, type Column } from '../values/column';
import { toJson } from '../values/json';
import { ChunkSpool } from './chunk-spool';
import type { ResultChunk, ResultChunks } from './result-chunk';
import type { WrittenShape } from './write';

const GROUP_ROWS = 1 << 17;
const GROUP_BYTES = 32 << 20;
const ID_COLUMNS = ['id', 'src', 'dst'];

type SchemaElement = ConstructorParameters<typeof ParquetWriter>[0]['schema'][number];

interface ColumnType {
  element: Partial<SchemaElement>;
  convert(value: unknown): unknown;
}

const TEXT = { type: 'BYTE_ARRAY', converted_type: 'UTF8', logical_type: { type: 'STRING' } } as const;

const TYPES = {
  number: { element: { type: 'DOUBLE' }, convert: (value) => value },
  integer: { element: { type: 'INT64' }, convert: (value) => BigInt(value as number | bigint) },
  boolean: { element: { type: 'BOOLEAN' }, convert: (value) => value },
  string: { element: TEXT, convert: (value) => value },
  json: { element: TEXT, convert: toJson },
} satisfies Record<string, ColumnType>;

type TypeName = keyof typeof TYPES;

/** A column has one type, which the last row may still decide, so the rows are spooled before any is written. */
export async function* parquetBytes(shape: WrittenShape, chunks: ResultChunks): AsyncGenerator<Uint8Array> {
  const seen = shape.columns.map(() => new Set<TypeName>());
  const spool = new ChunkSpool(GROUP_BYTES);
  try {
    for await (const chunk of chunks) {
      chunk.forEach((column, i) => noteTypes(column, seen[i]));
      await spool.add(chunk);
    }
    const types = shape.columns.map((name, i) => TYPES[columnType(name, shape.idType, seen[i])]);
    yield* encode(shape.columns, types, rowGroups(spool));
  } finally {
    await spool.close();
  }
}

function noteTypes(column: Column, seen: Set<TypeName>): void {
  if (!Array.isArray(column)) return void (column.length > 0 && seen.add('number'));
  for (const value of column) {
    const type = typeof value;
    if (value === undefined || value === null) continue;
    if (type === 'number' || type === 'string' || type === 'boolean') seen.add(type);
    else seen.add(typeof value === 'bigint' && BigInt.asIntN(64, value) === value ? 'integer' : 'json');
  }
}

function columnType(name: string, idType: string, seen: Set<TypeName>): TypeName {
  if (ID_COLUMNS.includes(name)) return idType === 'string' ? 'string' : 'integer';
  return seen.size > 1 ? 'json' : ([...seen][0] ?? 'number');
}

async function* rowGroups(spool: ChunkSpool): AsyncGenerator<ResultChunk> {
  let group: ResultChunk[] = [];
  let rows = 0;
  let bytes = 0;
  const joined = () => group[0].map((_, i) => concatenated(group.map((chunk) => chunk[i])));
  for await (const { chunk, byteLength } of spool.replay()) {
    group.push(chunk);
    rows += chunk[0].length;
    bytes += byteLength;
    if (rows < GROUP_ROWS && bytes < GROUP_BYTES) continue;
    yield joined();
    [group, rows, bytes] = [[], 0, 0];
  }
  if (rows > 0) yield joined();
}

async function* encode(names: string[], types: ColumnType[], groups: AsyncIterable<ResultChunk>) {
  const schema: SchemaElement[] = [
    { name: 'root', num_children: names.length },
    ...names.map((name, i): SchemaElement => ({ name, repetition_type: 'OPTIONAL', ...types[i].element })),
  ];
  const writer = new ByteWriter();
  const parquet = new ParquetWriter({ writer, schema });
  const takeBytes = () => {
    const bytes = writer.getBytes().slice();
    writer.index = 0;
    return bytes;
  };
  for await (const group of groups) {
    const columnData = names.map((name, i) => ({
      name,
      data: Array.from(group[i], (value) =>
        value === undefined || value === null ? null : types[i].convert(value),
      ),
    }));
    await parquet.write({ columnData, rowGroupSize: group[0].length });
    yield takeBytes();
  }
  await parquet.finish();
  yield takeBytes();
}
