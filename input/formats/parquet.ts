import {
  parquetMetadataAsync,
  parquetRead,
  parquetSchema,
  type ColumnData,
  type FileMetaData,
} from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import { InputError, SuperstepError, messageOf } from '../../shared/errors';
import type { StoredFile } from '../../shared/files/stored-file';
import type { EdgeFile, GraphFile, Reading, Slice } from '../graph-file';
import type { ReadOptions } from '../options';
import {
  SAMPLE_ROWS,
  typedEdges,
  typedVertices,
  type TypedRows,
  type TypedTable,
} from '../table/typed-table';

type Values = ArrayLike<unknown>;

export async function openParquetEdges(file: StoredFile, options: ReadOptions, firstPart?: EdgeFile) {
  return typedEdges(await ParquetTable.open(file), options, firstPart);
}

export async function openParquetVertices(file: StoredFile, edges: EdgeFile): Promise<GraphFile> {
  return typedVertices(await ParquetTable.open(file), edges);
}

class ParquetTable implements TypedTable {
  readonly description = 'Parquet';
  readonly fileName: string;
  readonly names: string[];
  sample: unknown[][] = [];

  private constructor(
    private readonly file: StoredFile,
    private readonly metadata: FileMetaData,
  ) {
    this.fileName = file.name;
    this.names = parquetSchema(metadata).children.map((child) => child.element.name);
  }

  static async open(file: StoredFile): Promise<ParquetTable> {
    const table = await decoding(
      file,
      async () => new ParquetTable(file, await parquetMetadataAsync(asyncBuffer(file))),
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
    const onChunk = (chunk: ColumnData) => {
      const column = values.get(chunk.columnName)!;
      const end = Math.min(rowEnd, chunk.rowEnd);
      for (let row = Math.max(rowStart, chunk.rowStart); row < end; row++) {
        column[row - rowStart] = chunk.columnData[row - chunk.rowStart];
      }
    };
    const { file, metadata } = this;
    const request = { file: asyncBuffer(file), metadata, columns: [...values.keys()], rowStart, rowEnd };
    if (rowStart < rowEnd)
      await decoding(file, () => parquetRead({ ...request, compressors, parsers, onChunk }));
    return names.map((name) => values.get(name)!);
  }
}

const strictUtf8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

const parsers = {
  // Decoded leniently, different binary ids would become the same text.
  stringFromBytes(bytes: Uint8Array | undefined) {
    try {
      return bytes && strictUtf8.decode(bytes);
    } catch {
      return `0x${Buffer.from(bytes!).toString('hex')}`;
    }
  },
};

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
