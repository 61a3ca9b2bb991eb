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
import { RowBatcher } from '../batches';
import { EMPTY_WEIGHT, type EdgeFile, type GraphFile, type Reading, type Slice } from '../graph-file';
import type { ReadOptions } from '../options';
import { describeColumns, edgeColumns } from '../table/column-names';
import { shown } from '../text/rows';
import { typedId, typedRecord, typedWeight, type Refuse } from './typed-rows';
import { idColumn } from './vertex-list';

const SAMPLE_ROWS = 1000;

type Values = ArrayLike<unknown>;

export async function openParquetEdges(file: StoredFile, options: ReadOptions): Promise<EdgeFile> {
  const table = await ParquetTable.open(file);
  const { names } = table;
  const holdsNumbers = (column: number) => table.holdsNumbers(column);
  const columns = edgeColumns({ fileName: file.name, names, width: names.length, holdsNumbers }, options);
  const ends = [names[columns.src], names[columns.dst]];
  const weight = columns.weight === undefined ? [] : [names[columns.weight]];
  const further = options.edgeRecord ? names.filter((name) => !ends.includes(name)) : weight;
  const sample = options.severalFiles ? await table.sample(ends) : [];
  return {
    description: `Parquet, ${describeColumns(names, columns, options)}`,
    warnings: [],
    undirected: false,
    weighted: weight.length > 0,
    sampleIds: new Set(sample.flat()),
    async read(slice, reading) {
      const { summary } = reading;
      await table.readRows([...ends, ...further], slice, reading, (values, row, batcher, refuse) => {
        const attr = options.edgeRecord
          ? typedRecord(further.map((name, i) => [name, values[i + 2][row]]))
          : values[2] && typedWeight(values[2][row], refuse);
        if (Number.isNaN(attr)) summary.missingWeight ??= table.locate(EMPTY_WEIGHT);
        batcher.edge(
          typedId(values[0][row], ends[0], refuse),
          typedId(values[1][row], ends[1], refuse),
          attr,
        );
      });
      if (!options.edgeRecord) summary.missingWeight ??= columns.weightDoubt;
    },
  };
}

export async function openParquetVertices(file: StoredFile, edges: EdgeFile): Promise<GraphFile> {
  const table = await ParquetTable.open(file);
  const { names } = table;
  const sample = await table.sample(names);
  const id = idColumn(names, (column) => sample[column], edges.sampleIds);
  return {
    description: `Parquet, id ${shown(names[id])}`,
    warnings: [],
    read: (slice, reading) =>
      table.readRows(names, slice, reading, (values, row, batcher, refuse) => {
        const record = typedRecord(names.map((name, i) => [name, values[i][row]]));
        batcher.vertex(typedId(values[id][row], names[id], refuse), record);
      }),
  };
}

class ParquetTable {
  readonly names: string[];
  private readonly fields;
  /** The row being read, counted from 1. */
  private rowNumber = 0;

  private constructor(
    private readonly file: StoredFile,
    private readonly metadata: FileMetaData,
  ) {
    this.fields = parquetSchema(metadata).children.map((child) => child.element);
    this.names = this.fields.map((field) => field.name);
  }

  static open(file: StoredFile): Promise<ParquetTable> {
    return decoding(file, async () => new ParquetTable(file, await parquetMetadataAsync(asyncBuffer(file))));
  }

  holdsNumbers(column: number): boolean {
    const { type = '', converted_type } = this.fields[column];
    return /^(INT32|INT64|FLOAT|DOUBLE)$/.test(type) || converted_type === 'DECIMAL';
  }

  locate(message: string): string {
    return `${this.file.name}, row ${this.rowNumber}: ${message}`;
  }

  /** The first values of some columns, as text. */
  async sample(names: string[]): Promise<string[][]> {
    const values = await this.columns(names, 0, Math.min(SAMPLE_ROWS, Number(this.metadata.num_rows)));
    return values.map((column) => Array.from(column, String));
  }

  /** Holds one row group at a time. Slices divide the rows, so that a file of one large group is shared too. */
  async readRows(
    names: string[],
    slice: Slice,
    { sink }: Reading,
    visit: (values: Values[], row: number, batcher: RowBatcher, refuse: Refuse) => void,
  ): Promise<void> {
    const total = Number(this.metadata.num_rows);
    const batcher = new RowBatcher(sink);
    const refuse = (message: string) => {
      throw new InputError(this.locate(message));
    };
    let groupEnd = 0;
    for (const group of this.metadata.row_groups) {
      const start = Math.max(groupEnd, Math.floor(total * slice.from));
      groupEnd += Number(group.num_rows);
      const end = Math.min(groupEnd, Math.floor(total * slice.to));
      if (start >= end) continue;
      const values = await this.columns(names, start, end);
      for (let row = 0; row < end - start; row++) {
        this.rowNumber = start + row + 1;
        visit(values, row, batcher, refuse);
      }
      sink.advance(Math.floor((this.file.size * (end - start)) / total));
    }
    batcher.flush();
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
