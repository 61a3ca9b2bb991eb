// What Parquet and Arrow files hold. Both have the same four types.

import type { Column } from '../values/column';
import { toJson } from '../values/json';
import type { ColumnType, Shape } from './shape';

export type CellType = Exclude<ColumnType, 'id' | 'json'>;

export function cellType({ columnTypes, idType }: Shape, column: number): CellType {
  const type = columnTypes[column];
  if (type === 'id') return idType === 'string' ? 'string' : 'integer';
  return type === 'json' ? 'string' : type;
}

/** Values as cells of their column's type: an integer is a bigint, and a missing value null. */
export function typedCells(shape: Shape, column: number, values: Column): unknown[] {
  const isJson = shape.columnTypes[column] === 'json';
  const isInteger = cellType(shape, column) === 'integer';
  return Array.from(values, (value) => {
    if (value === undefined || value === null) return null;
    if (isJson) return toJson(value);
    return isInteger ? BigInt(value as number | bigint) : value;
  });
}
