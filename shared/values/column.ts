import type { VertexId } from '../ids';

/** Values by index. A column stays unboxed for as long as it holds only numbers. */
export type Column = Float64Array | unknown[];

export function boxedColumn(length: number): unknown[] {
  return new Array<unknown>(length).fill(undefined);
}

export function boxed(column: Column): unknown[] {
  if (Array.isArray(column)) return column;
  const result = boxedColumn(column.length);
  for (let i = 0; i < column.length; i++) result[i] = column[i];
  return result;
}

/** Stores a value and returns the column, which is a boxed copy if the value made that necessary. */
export function withValue(column: Column, index: number, value: unknown): Column {
  if (typeof value === 'number' && !Array.isArray(column)) {
    column[index] = value;
    return column;
  }
  const result = boxed(column);
  result[index] = value;
  return result;
}

/** An id from a column. A small integer is made one in V8's eyes too, which halves its cost as a Map's key. */
export function idAt(ids: Column, index: number): VertexId {
  const id = ids[index] as VertexId;
  return typeof id === 'number' && (id | 0) === id ? id | 0 : id;
}

/** A new column of the same kind. */
export function columnLike(column: Column, length: number): Column {
  return Array.isArray(column) ? boxedColumn(length) : new Float64Array(length);
}

/** A copy, cut or padded to a length. */
export function resized(column: Column, length: number): Column {
  return column.length >= length ? column.slice(0, length) : copyInto(columnLike(column, length), 0, column);
}

// In the functions below, each kind of column has a loop of its own: a shared one would box every number.

function copyInto(target: Column, start: number, source: Column): Column {
  if (Array.isArray(target)) for (let i = 0; i < source.length; i++) target[start + i] = source[i];
  else target.set(source as Float64Array, start);
  return target;
}

export function concatenated(columns: readonly Column[]): Column {
  const length = columns.reduce((sum, column) => sum + column.length, 0);
  const anyBoxed = columns.some((column) => Array.isArray(column) && column.length > 0);
  const result = anyBoxed ? boxedColumn(length) : new Float64Array(length);
  let start = 0;
  for (const column of columns) {
    copyInto(result, start, column);
    start += column.length;
  }
  return result;
}

/** The values at the indices. */
export function gather(column: Column, indices: Uint32Array): Column {
  if (Array.isArray(column)) {
    const result = boxedColumn(indices.length);
    for (let i = 0; i < indices.length; i++) result[i] = column[indices[i]];
    return result;
  }
  const result = new Float64Array(indices.length);
  for (let i = 0; i < indices.length; i++) result[i] = column[indices[i]];
  return result;
}

/** Stores the values at the indices and returns the column, as `withValue` does. */
export function scatter(column: Column, indices: Uint32Array, values: Column): Column {
  if (indices.length === 0) return column;
  if (Array.isArray(column) || Array.isArray(values)) {
    const result = boxed(column);
    for (let i = 0; i < indices.length; i++) result[indices[i]] = values[i];
    return result;
  }
  for (let i = 0; i < indices.length; i++) column[indices[i]] = values[i];
  return column;
}

/** A column that grows at its end. */
export class ColumnBuilder {
  length = 0;
  /** Valid up to `length`. */
  values: Column = new Float64Array(16);

  push(value: unknown): void {
    if (this.length === this.values.length) this.values = resized(this.values, this.length * 2);
    this.values = withValue(this.values, this.length++, value);
  }

  build(): Column {
    return this.values.slice(0, this.length);
  }
}
