import { boxedColumn, gather, resized, scatter, withValue, type Column } from '../../shared/values/column';

/** Flat records of numbers, such as `{ distance, from }`, as a column for each field. */
export type Records = {
  fields: string[];
  columns: Float64Array[];
  length: number;
};

/** The values of vertices, edges or messages. They stay unboxed while all are numbers, or records of one shape. */
export type Values = Column | Records;

export type Unboxed = Float64Array | Records;

/** A wider record is more likely a sparse table than a struct. */
export const MOST_FIELDS = 16;

export function isRecords(values: Values): values is Records {
  return !ArrayBuffer.isView(values) && !Array.isArray(values);
}

export function columnsOf(values: Unboxed): Float64Array[] {
  return isRecords(values) ? values.columns : [values];
}

/** Values of the same shape as `like`, held in other columns. */
export function withColumns(like: Unboxed, columns: Float64Array[]): Unboxed {
  return isRecords(like) ? { fields: like.fields, columns, length: columns[0].length } : columns[0];
}

/** Both are numbers, or records with the same fields in the same order. */
export function sameShape(a: Values, b: Values): boolean {
  if (!isRecords(a) || !isRecords(b)) return ArrayBuffer.isView(a) && ArrayBuffer.isView(b);
  return a.fields.length === b.fields.length && a.fields.every((field, i) => field === b.fields[i]);
}

/** Room for values like this one. */
export function valuesFor(sample: unknown, length: number): Values {
  if (typeof sample === 'number') return new Float64Array(length);
  const fields = isObjectLiteral(sample) ? Object.keys(sample) : [];
  const fits = fields.length > 0 && fields.length <= MOST_FIELDS && !fields.includes('__proto__');
  if (!fits || !hasNumbersIn(sample, fields)) return boxedColumn(length);
  return { fields, columns: fields.map(() => new Float64Array(length)), length };
}

function isObjectLiteral(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === Object.prototype || (prototype !== null && Object.getPrototypeOf(prototype) === null);
}

function hasNumbersIn(value: unknown, fields: string[]): value is Record<string, number> {
  if (!isObjectLiteral(value)) return false;
  let count = 0;
  for (const key in value) if (key !== fields[count++] || typeof value[key] !== 'number') return false;
  return count === fields.length;
}

/** Stores a value and returns the values, which are a boxed copy if it does not fit their shape. */
export function setValue(values: Values, index: number, value: unknown): Values {
  if (!isRecords(values)) return withValue(values, index, value);
  if (!hasNumbersIn(value, values.fields)) return withValue(unpacked(values), index, value);
  let field = 0;
  for (const key in value) values.columns[field++][index] = value[key];
  return values;
}

export type Reader = (index: number) => unknown;

const recordReaders = new Map<string, (...columns: Float64Array[]) => Reader>();

/** Reads values by index. A record is made anew each time. */
export function readerOf(values: Values): Reader {
  if (Array.isArray(values)) return (index) => values[index];
  if (!isRecords(values)) return (index) => values[index];
  const key = JSON.stringify(values.fields);
  let bind = recordReaders.get(key);
  if (!bind) {
    // An object literal is made several times faster than an object that gets its fields one by one.
    const members = values.fields.map((field, i) => `${JSON.stringify(field)}: c${i}[index]`);
    const columns = values.fields.map((_, i) => `c${i}`);
    bind = new Function(...columns, `return (index) => ({ ${members.join(', ')} })`) as () => Reader;
    recordReaders.set(key, bind);
  }
  return bind(...values.columns);
}

/** The values as one column, in which each record is an object. */
export function unpacked(values: Values): Column {
  if (!isRecords(values)) return values;
  const read = readerOf(values);
  const column = boxedColumn(values.length);
  for (let index = 0; index < column.length; index++) column[index] = read(index);
  return column;
}

/** The same values, unboxed if they can be. */
export function packed(values: Values): Values {
  if (!Array.isArray(values) || values.length === 0) return values;
  if (Array.isArray(valuesFor(values[0], 0))) return values;
  const result = valuesFor(values[0], values.length);
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    if (isRecords(result) ? !hasNumbersIn(value, result.fields) : typeof value !== 'number') return values;
    setValue(result, index, value);
  }
  return result;
}

function byColumn(values: Values, change: (column: Column) => Column): Values {
  return isRecords(values)
    ? withColumns(values, values.columns.map(change) as Float64Array[])
    : change(values);
}

/** A copy, cut or padded to a length. */
export function resizedValues(values: Values, length: number): Values {
  return byColumn(values, (column) => resized(column, length));
}

export function gatherValues(values: Values, indices: Uint32Array): Values {
  return byColumn(values, (column) => gather(column, indices));
}

/** Gathers into the start of `target`, and returns that part of it. */
export function gatherInto(target: Float64Array, source: Float64Array, indices: Uint32Array): Float64Array {
  for (let i = 0; i < indices.length; i++) target[i] = source[indices[i]];
  return target.subarray(0, indices.length);
}

/** Stores `source` at the indices and returns the values, as `setValue` does. */
export function scatterValues(values: Values, indices: Uint32Array, source: Values): Values {
  if (indices.length === 0) return values;
  if (!isRecords(values) || !isRecords(source) || !sameShape(values, source))
    return scatter(unpacked(values), indices, unpacked(source));
  values.columns.forEach((column, field) => scatter(column, indices, source.columns[field]));
  return values;
}

/** Values that are set once each, in any order, and take their shape from the first. */
export class ValuesBuilder {
  private values?: Values;

  constructor(private readonly length: number) {}

  set(index: number, value: unknown): void {
    const values = (this.values ??= valuesFor(value, this.length));
    if (typeof value !== 'number' || !ArrayBuffer.isView(values))
      this.values = setValue(values, index, value);
    // Many jobs start from zeros, and fresh memory takes no room until it is written.
    else if (!Object.is(value, 0)) values[index] = value;
  }

  build(): Values {
    return this.values ?? new Float64Array(this.length);
  }
}
