import {
  parquetMetadataAsync,
  parquetRead,
  parquetReadObjects,
  parquetSchema,
  type ColumnData,
  type FileMetaData,
  type SchemaElement,
} from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import { InputError, SuperstepError, messageOf } from '../../shared/errors';
import type { StoredFile } from '../../shared/files/stored-file';
import { withPartition } from '../folders/partition-columns';
import type { Reading, Slice } from '../graph-file';
import { seekableOf, type InputFile } from '../input-file';
import {
  SAMPLE_ROWS,
  typedEdges,
  typedVertices,
  type TypedRows,
  type TypedTable,
} from '../table/typed-table';
import { decimalValue, textOfBytes } from './column-values';
import type { Reader } from './format';

type Values = ArrayLike<unknown>;
type Convert = (stored: unknown) => unknown;

export const reader: Reader = {
  edges: async ({ file }, options, firstPart) =>
    typedEdges(withPartition(file, await ParquetTable.open(file)), options, firstPart),
  vertices: async ({ file }, _, edges) =>
    typedVertices(withPartition(file, await ParquetTable.open(file)), edges),
};

/** All rows, with those of the given columns that the file has. */
export async function parquetRecords(input: InputFile, wanted: string[]): Promise<Record<string, unknown>[]> {
  const file = asyncBuffer(await seekableOf(input));
  const metadata = await parquetMetadataAsync(file);
  const columns = parquetSchema(metadata)
    .children.map(({ element }) => element.name)
    .filter((name) => wanted.includes(name));
  return parquetReadObjects({ file, metadata, columns, compressors });
}

class ParquetTable implements TypedTable {
  readonly description: string;
  readonly fileName: string;
  readonly names: string[];
  sample: unknown[][] = [];
  private readonly converters = new Map<string, Convert>();

  private constructor(
    private readonly file: InputFile,
    private readonly stored: StoredFile,
    private readonly metadata: FileMetaData,
  ) {
    this.fileName = file.name;
    this.description = [...file.layers, 'Parquet'].join(', ');
    const columns = parquetSchema(metadata).children.map(({ element }) => element);
    this.names = columns.map(({ name }) => name);
    for (const element of metadata.schema) {
      const isNested = !columns.includes(element) || element.repetition_type === 'REPEATED';
      const convert = takeOverType(element, isNested);
      if (convert && !isNested) this.converters.set(element.name, convert);
    }
  }

  static async open(file: InputFile): Promise<ParquetTable> {
    const stored = { ...(await seekableOf(file)), name: file.name };
    const table = await decoding(
      stored,
      async () => new ParquetTable(file, stored, await parquetMetadataAsync(asyncBuffer(stored))),
    );
    const length = Math.min(SAMPLE_ROWS, Number(table.metadata.num_rows));
    const values = await table.columns(table.names, 0, length);
    table.sample = Array.from({ length }, (_, row) => values.map((column) => column[row]));
    return table;
  }

  locate(row: number, message: string): string {
    return `${this.file.name}, row ${row + 1}: ${message}`;
  }

  /** Holds one row group at a time. Slices divide the rows, so that a file of one large group is shared too. */
  async read(columns: number[], slice: Slice, { sink }: Reading, rows: TypedRows): Promise<void> {
    const total = Number(this.metadata.num_rows);
    const names = columns.map((column) => this.names[column]);
    const cells = new Array<unknown>(columns.length);
    let groupEnd = 0;
    for (const group of this.metadata.row_groups) {
      const start = Math.max(groupEnd, Math.floor(total * slice.from));
      groupEnd += Number(group.num_rows);
      const end = Math.min(groupEnd, Math.floor(total * slice.to));
      if (start >= end) continue;
      const values = await this.columns(names, start, end);
      for (let row = 0; row < end - start; row++) {
        for (let i = 0; i < cells.length; i++) cells[i] = values[i][row];
        rows.add(cells, start + row);
      }
      sink.advance(Math.floor((this.file.size * (end - start)) / total));
    }
  }

  private async columns(names: string[], rowStart: number, rowEnd: number): Promise<Values[]> {
    const values = new Map(names.map((name) => [name, new Array<unknown>(rowEnd - rowStart)]));
    const onChunk = ({ columnName, columnData, ...chunk }: ColumnData) => {
      const column = values.get(columnName)!;
      const end = Math.min(rowEnd, chunk.rowEnd);
      for (let row = Math.max(rowStart, chunk.rowStart); row < end; row++) {
        column[row - rowStart] = columnData[row - chunk.rowStart];
      }
    };
    const { stored, metadata, converters } = this;
    const request = { file: asyncBuffer(stored), metadata, rowStart, rowEnd, compressors, parsers, onChunk };
    await decoding(stored, async () => {
      // The bytes of a decimal must not be taken for text.
      for (const utf8 of [true, false]) {
        const columns = [...values.keys()].filter((name) => converters.has(name) !== utf8);
        if (rowStart < rowEnd && columns.length > 0) await parquetRead({ ...request, columns, utf8 });
      }
      for (const [name, convert] of converters) {
        values
          .get(name)
          ?.forEach(
            (value, row, column) =>
              (column[row] = value === null || value === undefined ? null : convert(value)),
          );
      }
    });
    return names.map((name) => values.get(name)!);
  }
}

const parsers = { stringFromBytes: (bytes: Uint8Array | undefined) => bytes && textOfBytes(bytes) };

/**
 * hyparquet rounds decimals and refuses intervals and BSON. So the type is taken off such a column, which then
 * comes as it is stored, and the function that is returned finishes it.
 */
function takeOverType(element: SchemaElement, isNested: boolean): Convert | undefined {
  const { converted_type: type, logical_type: logical } = element;
  const isDecimal = !isNested && (type === 'DECIMAL' || logical?.type === 'DECIMAL');
  if (!isDecimal && type !== 'INTERVAL' && type !== 'BSON') return undefined;
  element.converted_type = element.logical_type = undefined;
  if (type === 'INTERVAL') return intervalOf;
  const scale = logical?.type === 'DECIMAL' ? logical.scale : (element.scale ?? 0);
  return isDecimal ? (stored) => decimalValue(integerOf(stored), scale) : (bytes) => bytes;
}

function integerOf(stored: unknown): bigint {
  if (typeof stored !== 'object') return BigInt(stored as number | bigint);
  const bytes = Buffer.from(stored as Uint8Array);
  return BigInt.asIntN(bytes.length * 8, BigInt(`0x0${bytes.toString('hex')}`));
}

function intervalOf(stored: unknown) {
  const [months, days, milliseconds] = [0, 4, 8].map((at) =>
    Buffer.from(stored as Uint8Array).readUInt32LE(at),
  );
  return { months, days, milliseconds };
}

function asyncBuffer(file: StoredFile) {
  return {
    byteLength: file.size,
    async slice(start: number, end = file.size): Promise<ArrayBuffer> {
      if (start < 0 || start > end || end > file.size) throw new Error('it points beyond its end');
      return new Uint8Array(await file.read(start, end)).buffer;
    },
  };
}

async function decoding<T>(file: StoredFile, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof SuperstepError) throw error;
    throw new InputError(`${file.name} is not Parquet, or is truncated or damaged (${messageOf(error)})`, {
      cause: error,
    });
  }
}
