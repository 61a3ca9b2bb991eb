import { isDeepStrictEqual } from 'node:util';
import { JobError } from '../../../shared/errors';
import {
  fieldType,
  ID_COLUMNS,
  rankedColumn,
  valueType,
  type ColumnType,
} from '../../../shared/results/shape';
import { ColumnBuilder, type Column } from '../../../shared/values/column';
import { isRecord, type Findings, type RowForm } from './survey';

/** Sparse records make far more cells than they have fields, so a batch is spread a piece at a time. */
const PIECE_CELLS = 2 ** 18;

/** A result's columns, and the way from batches of rows to them. The same findings give the same layout. */
export class ColumnLayout {
  readonly columns: string[];
  readonly columnTypes: ColumnType[];
  /** Those that get a column. Without a list, the values stay whole. */
  private readonly fields?: string[];
  private readonly rankedField?: string;

  constructor({ leading, values }: RowForm, { kinds, fields, hasRecordFields, clashes }: Findings) {
    this.columns = [...leading];
    this.columnTypes = leading.map((name, i) =>
      ID_COLUMNS.includes(name) ? 'id' : valueType(kinds[i] ?? 0),
    );
    if (!hasRecordFields) {
      this.columns.push('value');
      this.columnTypes.push((values === 'table' ? fieldType : valueType)(kinds[leading.length] ?? 0));
      return;
    }
    // A field that only repeats a leading column, as the id in a vertex's record does, is written once.
    this.fields = [...fields.keys()].filter((field) => !leading.includes(field) || clashes.has(field));
    for (const field of this.fields) {
      let name = field;
      if (clashes.has(field)) while (fields.has(name)) name = `value_${name}`;
      this.columns.push(name);
      this.columnTypes.push(fieldType(fields.get(field)!));
    }
    this.rankedField = this.fields[rankedColumn(this.columns) - leading.length];
  }

  /** What a value puts in the column by which rows are ranked. */
  rankedCell(value: unknown): unknown {
    return this.rankedField === undefined ? value : fieldOf(value, this.rankedField);
  }

  /** Rows that have been written cannot gain a column. */
  checkFollows(written: ColumnLayout): void {
    if (isDeepStrictEqual(written.columns, this.columns)) return;
    throw new JobError(
      `a yielded set needs the columns ${this.columns.join(', ')}, but earlier sets were written with ` +
        `${written.columns.join(', ')}: give the first set all the fields, with null where there is no value`,
    );
  }

  /** Turns batches like those that were surveyed into batches with these columns. */
  async *convert(batches: AsyncIterable<Column[]> | Iterable<Column[]>): AsyncGenerator<Column[]> {
    const { fields } = this;
    if (!fields) return yield* batches;
    const pieceRows = Math.ceil(PIECE_CELLS / this.columns.length);
    for await (const batch of batches) {
      for (let first = 0; first < batch[0].length; first += pieceRows) {
        const piece = batch.map((column) => column.slice(first, first + pieceRows));
        const values = piece.pop()!;
        yield [...piece, ...fields.map((field) => fieldColumn(values, field))];
      }
    }
  }
}

function fieldColumn(values: Column, field: string): Column {
  const column = new ColumnBuilder();
  for (const value of values) column.push(fieldOf(value, field) ?? null);
  return column.build();
}

function fieldOf(value: unknown, field: string): unknown {
  if (!isRecord(value)) return field === 'value' ? value : null;
  return Object.hasOwn(value, field) ? value[field] : null;
}
