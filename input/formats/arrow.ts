import type * as Flechette from '@uwdata/flechette';
import { InputError, SuperstepError, messageOf } from '../../shared/errors';
import { rangeOf } from '../document/document-file';
import { withPartition } from '../folders/partition-columns';
import { LARGEST_HELD_BYTES, seekableOf, type InputFile } from '../input-file';
import { SAMPLE_ROWS, typedEdges, typedVertices, type TypedTable } from '../table/typed-table';
import { checkColumns, checkDictionaries, checkMetadata, isArrowFile, type Decoded } from './arrow-checks';
import { numbersOf } from './arrow-numbers';
import { decimalValue, textOfBytes } from './column-values';
import type { Reader } from './format';

// flechette's own entry expects a file's dictionaries before its rows, and Polars writes them after. So its two
// steps are taken from its sources, and with them the rest.
const {
  CompressionType,
  IntervalUnit,
  Type,
  setCompressionCodec,
}: typeof Flechette = require('@uwdata/flechette/src/index.js');
const {
  decodeIPC,
}: { decodeIPC(bytes: Uint8Array): Decoded } = require('@uwdata/flechette/src/decode/decode-ipc.js');
const {
  createTable,
}: {
  createTable(decoded: object, options: object): Table;
} = require('@uwdata/flechette/src/decode/table-from-ipc.js');

type Table = ReturnType<typeof Flechette.tableFromIPC>;
type Field = Table['schema']['fields'][number];

const ROWS_AT_ONCE = 1 << 14;

/** Arrow IPC as a file (Feather) or as a stream. */
export const reader: Reader = {
  edges: async ({ file }, options, firstPart) => typedEdges(await arrowTable(file), options, firstPart),
  vertices: async ({ file }, _, edges) => typedVertices(await arrowTable(file), edges),
};

async function arrowTable(file: InputFile): Promise<TypedTable> {
  const stored = await seekableOf(file);
  if (stored.size > LARGEST_HELD_BYTES) throw tooLarge(file);
  const bytes = await stored.read(0, stored.size);
  const table = decoding(file, () => tableOf(file, bytes));
  const { fields } = table.schema;
  const converters = fields.map(converterOf);
  const cellsOf = (column: number, start: number, end: number) =>
    decoding(file, () => {
      const [values, convert] = [table.getChildAt(column), converters[column]];
      return Array.from({ length: end - start }, (_, row) => convert(values.at(start + row)));
    });
  const length = Math.min(SAMPLE_ROWS, table.numRows);
  const sample = fields.map((_, column) => cellsOf(column, 0, length));
  return withPartition(file, {
    fileName: file.name,
    description: [...file.layers, 'Arrow'].join(', '),
    names: fields.map(({ name }) => name ?? ''),
    sample: Array.from({ length }, (_, row) => sample.map((values) => values[row])),
    locate: (row, message) => `${file.name}, row ${row + 1}: ${message}`,
    numbers: {
      rowsOf: (slice) => rangeOf(slice, table.numRows),
      of: (column, areIds) => numbersOf(table.getChildAt(column), areIds),
    },
    async read(columns, slice, _, rows) {
      const [first, last] = rangeOf(slice, table.numRows);
      const cells = new Array<unknown>(columns.length);
      for (let start = first; start < last; start += ROWS_AT_ONCE) {
        const end = Math.min(last, start + ROWS_AT_ONCE);
        const values = columns.map((column) => cellsOf(column, start, end));
        for (let row = start; row < end; row++) {
          for (let i = 0; i < cells.length; i++) cells[i] = values[i][row - start];
          rows.add(cells, row);
        }
      }
    },
  });
}

function tableOf(file: InputFile, bytes: Buffer): Table {
  checkMetadata(bytes);
  let unpackedBytes = 0;
  const codec = (unpack: (packed: Uint8Array, length: number) => Uint8Array) => ({
    encode: undefined as never,
    decode(packed: Uint8Array, length: number) {
      if ((unpackedBytes += length) > LARGEST_HELD_BYTES) throw tooLarge(file);
      const unpacked = unpack(packed, length);
      if (unpacked.length !== length) throw new Error('a buffer is not as long as it says');
      return owned(unpacked);
    },
  });
  const lz4 = (packed: Uint8Array) =>
    (require('lz4-napi') as typeof import('lz4-napi')).decompressFrameSync(Buffer.from(packed));
  const zstd = (packed: Uint8Array, length: number) =>
    (require('fzstd') as typeof import('fzstd')).decompress(packed, new Uint8Array(length));
  setCompressionCodec(CompressionType.LZ4_FRAME, codec(lz4));
  setCompressionCodec(CompressionType.ZSTD, codec(zstd));
  const decoded = { ...decodeIPC(owned(bytes)), ...(isArrowFile(bytes) && { dictsBeforeRecord: undefined }) };
  checkDictionaries(decoded);
  const table = createTable(decoded, { useBigInt: true, useDecimalInt: true, useDate: true });
  if (table.numCols === 0) throw new Error('it has no columns');
  checkColumns(table.children, 8 * (bytes.length + unpackedBytes));
  return table;
}

/** Columns are views of the memory behind these bytes, so that must start where they do and hold nothing else. */
function owned(bytes: Uint8Array): Uint8Array {
  return new Uint8Array(bytes.length === bytes.buffer.byteLength ? (bytes.buffer as ArrayBuffer) : bytes);
}

/** Gives a field's values the forms that they have when they come from Parquet. */
function converterOf(field: Field): (value: unknown) => unknown {
  const convert = presentConverter(field) as ((value: unknown) => unknown) | undefined;
  return convert
    ? (value) => (value === null || value === undefined ? null : convert(value))
    : (value) => value;
}

function presentConverter({ type, metadata }: Field): ((value: never) => unknown) | undefined {
  if (metadata?.get('ARROW:extension:name') === 'arrow.uuid') {
    return (bytes: Uint8Array) =>
      Buffer.from(bytes)
        .toString('hex')
        .replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
  }
  switch (type.typeId) {
    case Type.Dictionary:
      return converterOf({ name: '', nullable: true, metadata, type: type.dictionary });
    case Type.Decimal:
      return (unscaled: bigint | number) => decimalValue(BigInt(unscaled), type.scale);
    case Type.Binary:
    case Type.LargeBinary:
    case Type.BinaryView:
      return textOfBytes;
    case Type.Interval:
      if (type.unit === IntervalUnit.YEAR_MONTH)
        return (months: number) => ({ months, days: 0, milliseconds: 0 });
      if (type.unit === IntervalUnit.DAY_TIME)
        return ([days, milliseconds]: number[]) => ({ months: 0, days, milliseconds });
      return ([months, days, nanoseconds]: number[]) => ({ months, days, milliseconds: nanoseconds / 1e6 });
    case Type.List:
    case Type.LargeList:
    case Type.FixedSizeList:
    case Type.ListView:
    case Type.LargeListView: {
      const convert = converterOf(type.children[0]);
      return (items: unknown[]) => Array.from(items, convert);
    }
    case Type.Struct: {
      const fields = type.children.map((child) => [child.name, converterOf(child)] as const);
      return (record: Record<string, unknown>) =>
        Object.fromEntries(fields.map(([name, convert]) => [name, convert(record[name])]));
    }
    case Type.Map: {
      const [key, value] = (type.children[0].type as { children: Field[] }).children.map(converterOf);
      return (entries: unknown[][]) =>
        Object.fromEntries(entries.map((entry) => [key(entry[0]), value(entry[1])]));
    }
    default:
      return undefined;
  }
}

function tooLarge({ name }: InputFile): InputError {
  return new InputError(
    `${name} is above the limit of 1 GiB for one Arrow file; write it in parts, or as Parquet`,
  );
}

function decoding<T>({ name }: InputFile, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof SuperstepError) throw error;
    throw new InputError(`${name} is not Arrow, or is truncated or damaged (${messageOf(error)})`, {
      cause: error,
    });
  }
}
