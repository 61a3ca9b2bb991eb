import { InputError } from '../../shared/errors';
import { BATCH_ROWS, RowBatcher } from '../batches';
import type { EdgeFile, GraphFile, Reading, Slice } from '../graph-file';
import type { ReadOptions } from '../options';
import { BadRow, RowError, shown } from '../text/rows';
import { isNamedLike } from './column-names';
import { addEdge, directionColumn, waysOf } from './direction';
import { chooseColumns, describeColumns } from './evidence/choose';
import { idColumn } from './evidence/vertices';
import { optionFor } from './evidence/weight';
import { notAWeight } from './numbers';
import { cellText, isCompound, typedId, typedRecord, typedWeight } from './typed-cells';
import { Remarks, type Locator } from './remarks';

/** How many first rows a table is judged by. */
export const SAMPLE_ROWS = 1000;

/** A table whose cells already have types, as in Parquet or JSON. Its format only has to hand over the cells. */
export interface TypedTable extends Locator {
  fileName: string;
  /** The format, for the user. */
  description: string;
  /** Absent where rows are bare arrays. */
  names?: string[];
  /** The first SAMPLE_ROWS rows, with all of their cells. */
  sample: unknown[][];
  /** The file lists its vertices, so an id such as NA is one of them, not a missing value. */
  declaresIds?: boolean;
  /** Hands over a slice's rows in order, and tells `reading.sink` how many bytes that took. */
  read(columns: number[], slice: Slice, reading: Reading, rows: TypedRows): Promise<void>;
  /** For a table that is held as columns. */
  numbers?: NumberColumns;
}

export interface NumberColumns {
  rowsOf(slice: Slice): [first: number, end: number];
  /** Undefined unless every cell is a number other than NaN, and with `areIds` a safe integer. */
  of(column: number, areIds: boolean): ((start: number, end: number) => Float64Array) | undefined;
}

export interface TypedRows {
  /**
   * `cells` are those of the columns asked for, and the array may be reused. `at` is the position for `locate`.
   * Where each row has its own keys, as in JSON, `whole` is the row.
   */
  add(cells: unknown[], at: number, whole?: Record<string, unknown>): void;
  /** A row that cannot be read. Throws unless bad rows are skipped. */
  bad(at: number, fault: string): void;
}

/** Chooses a table's ends and weight, or asks. */
export function typedEdges(table: TypedTable, options: ReadOptions, firstPart?: EdgeFile): EdgeFile {
  const { fileName, names, sample } = table;
  const width = widthOf(table);
  if (width < 2) throw new InputError(`${fileName} has one column, but an edge needs two`);
  const rows = sample.map((cells) => Array.from(cells, cellText));
  const choice = chooseColumns({ fileName, names, width, rows }, options, firstPart?.choice);
  const { columns } = choice;
  const keys = names ?? Array.from({ length: width }, (_, i) => String(i));
  const { src, dst, weight } = columns;
  // To skip these rows as bad ones would be to read nothing.
  const compound = [src, dst].find(
    (end) => sample.length > 0 && sample.every((cells) => isCompound(cells[end])),
  );
  if (compound !== undefined) {
    throw new InputError(
      `${fileName}: the column ${shown(keys[compound])} holds values such as ${shown(rows[0][compound])}, ` +
        'which are no ids; write one edge a row, with text or an integer for each end',
    );
  }
  const others = [...keys.keys()].filter((i) => i !== src && i !== dst);
  const further = options.edgeRecord ? others : weight === undefined ? [] : [weight];
  const isOpen = !options.undirected && !table.declaresIds && rows.length > 0;
  const direction = isOpen ? directionColumn(names, rows, columns, firstPart) : undefined;
  const wanted = [src, dst, ...further, ...(direction ? [direction.column] : [])];
  const mayMeetWeight = weight === undefined && !columns.weightQuestion && !options.noWeight;

  function attrOf(remarks: Remarks, cells: unknown[], at: number, whole?: Record<string, unknown>) {
    if (options.edgeRecord) {
      return typedRecord(
        whole
          ? Object.entries(whole).filter(([key]) => key !== keys[src] && key !== keys[dst])
          : further.map((column, i) => [keys[column], cells[i + 2]]),
      );
    }
    if (weight !== undefined)
      return (
        typedWeight(cells[2]) ?? remarks.noWeight(notAWeight(at, cellText(cells[2])), columns.weightIsGuess)
      );
    const late =
      whole && mayMeetWeight && Object.keys(whole).find((key) => !keys.includes(key) && isNamedLike(key));
    if (late)
      throw new RowError(at, `the first rows have no ${shown(late)}, but this one has; say --weight ${late}`);
    return undefined;
  }

  return {
    description: `${table.description}, ${describeColumns(choice, options)}`,
    warnings: choice.warnings,
    choice,
    undirected: direction?.undirected ?? false,
    weighted: weight !== undefined,
    hasTextEnds: sample.some((cells) => typeof cells[src] === 'string' || typeof cells[dst] === 'string'),
    sampleIds: new Set(rows.flatMap((cells) => [cells[src] ?? '', cells[dst] ?? ''])),
    async read(slice, reading) {
      if (!options.edgeRecord && !direction && readNumbers(table, wanted, slice, reading)) return;
      await readRows(table, wanted, slice, reading, (batcher, remarks) => (cells, at, whole) => {
        const from = typedId(cells[0], keys[src], at);
        const to = typedId(cells[1], keys[dst], at);
        if (!table.declaresIds || from === '' || to === '') remarks.checkEnds(at, from, to, batcher);
        const attr = attrOf(remarks, cells, at, whole);
        if (Number.isNaN(attr)) remarks.emptyWeight(at, from, to, batcher);
        if (direction) addEdge(batcher, from, to, attr, waysOf(cellText(cells.at(-1)), direction, at));
        else batcher.edge(from, to, attr);
      });
    },
  };
}

/** Chooses a table's id column. Each row is a vertex's record. */
export function typedVertices(table: TypedTable, edges: Pick<EdgeFile, 'sampleIds'>): GraphFile {
  const keys = table.names ?? Array.from({ length: widthOf(table) }, (_, i) => String(i));
  const id = idColumn(
    keys,
    (column) => table.sample.map((cells) => cellText(cells[column])),
    edges.sampleIds,
  );
  const name = keys[id] ?? 'id';
  return {
    description: `${table.description}, id ${shown(name)}`,
    warnings: [],
    read: (slice, reading) =>
      readRows(table, [...keys.keys()], slice, reading, (batcher) => (cells, at, whole) => {
        const vertex = typedId(cells[id], name, at);
        if (vertex === '') throw new BadRow(at, `the id ${shown(name)} is empty or missing`);
        batcher.vertex(
          vertex,
          typedRecord(whole ? Object.entries(whole) : keys.map((key, i) => [key, cells[i]])),
        );
      }),
  };
}

function widthOf({ names, sample }: TypedTable): number {
  return names?.length ?? Math.max(0, ...sample.map((cells) => cells.length));
}

/** Columns of plain numbers leave nothing to check row by row. Says whether the ends and the weight are such. */
function readNumbers({ numbers }: TypedTable, columns: number[], slice: Slice, { sink }: Reading): boolean {
  const readers = columns.map((column, i) => numbers?.of(column, i < 2));
  if (!numbers || readers.includes(undefined)) return false;
  const [first, last] = numbers.rowsOf(slice);
  for (let start = first; start < last; start += BATCH_ROWS) {
    const end = Math.min(last, start + BATCH_ROWS);
    const [src, dst, weights] = readers.map((read) => read!(start, end));
    sink.edges(end - start, src, dst, weights);
  }
  return true;
}

async function readRows(
  table: TypedTable,
  columns: number[],
  slice: Slice,
  reading: Reading,
  adder: (batcher: RowBatcher, remarks: Remarks) => TypedRows['add'],
): Promise<void> {
  const batcher = new RowBatcher(reading.sink);
  const remarks = new Remarks(table, reading, optionFor(columns[2] ?? 0, table.names));
  const add = adder(batcher, remarks);
  try {
    await table.read(columns, slice, reading, {
      add(cells, at, whole) {
        try {
          add(cells, at, whole);
        } catch (error) {
          remarks.skipOrThrow(error);
        }
      },
      bad: (at, fault) => remarks.skipOrThrow(new BadRow(at, fault)),
    });
  } catch (error) {
    throw error instanceof RowError ? new InputError(await table.locate(error.offset, error.message)) : error;
  }
  batcher.flush();
  await remarks.report();
}
