import type { Column } from '../values/column';

/** `id` is the type of the graph's ids, and `json` that of structured or mixed values. */
export type ColumnType = 'id' | 'integer' | 'number' | 'boolean' | 'string' | 'json';

/** A result's columns. */
export interface Shape {
  columns: string[];
  columnTypes: ColumnType[];
  idType: 'number' | 'string';
}

/** The kinds of value that a column has shown, a bit for each. Those of two stretches of rows combine with `|`. */
export type Kinds = number;

const [WHOLE, FRACTION, BIGINT, BOOLEAN, STRING, OTHER] = [1, 2, 4, 8, 16, 32];

export function kindOf(value: unknown): Kinds {
  switch (typeof value) {
    case 'number':
      return Number.isSafeInteger(value) ? WHOLE : FRACTION;
    case 'bigint':
      return BigInt.asIntN(64, value) === value ? BIGINT : OTHER;
    case 'boolean':
      return BOOLEAN;
    case 'string':
      return STRING;
    default:
      return value === undefined || value === null ? 0 : OTHER;
  }
}

export function kindsIn(column: Column): Kinds {
  let kinds = 0;
  for (let row = 0; row < column.length; row++) kinds |= kindOf(column[row]);
  return kinds;
}

/** The type of a vertex's or an edge's value. Its numbers are doubles, even where all happen to be whole. */
export function valueType(kinds: Kinds): ColumnType {
  if ((kinds & ~(WHOLE | FRACTION)) === 0) return 'number';
  if (kinds === BIGINT) return 'integer';
  if (kinds === BOOLEAN) return 'boolean';
  return kinds === STRING ? 'string' : 'json';
}

/** The type of a table's or a record's column. */
export function fieldType(kinds: Kinds): ColumnType {
  return kinds !== 0 && (kinds & ~(WHOLE | BIGINT)) === 0 ? 'integer' : valueType(kinds);
}

/** The names that a result gives to the columns of its graph's ids. A record's field may have one of them too. */
export const ID_COLUMNS = ['id', 'src', 'dst'];

/** The column that says which rows are highest: `value`, or else the last. */
export function rankedColumn(columns: string[]): number {
  return columns.includes('value') ? columns.indexOf('value') : columns.length - 1;
}
