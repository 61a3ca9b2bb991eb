import type { VertexRecord } from '../../shared/api/job';
import type { VertexId } from '../../shared/ids';
import { toJson } from '../../shared/values/json';
import { setProperty } from '../../shared/values/kinds';
import { POINT_STYLE, isMissing, parseNumber } from '../table/numbers';
import { shown } from '../text/rows';

// JSON Lines and Parquet bring values that already have types. `refuse` reports a bad one with its place.

export type Refuse = (message: string) => never;

export function typedId(value: unknown, column: string, refuse: Refuse): VertexId {
  if (typeof value === 'string' && value !== '') {
    return /\p{Cs}/u.test(value) ? refuse(`the id ${shown(value)} has half of a surrogate pair`) : value;
  }
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  // Adding 0 turns -0 into 0.
  if (Number.isSafeInteger(value)) return (value as number) + 0;
  if (value === undefined || value === null || value === '')
    return refuse(`the id ${shown(column)} is empty or missing`);
  return refuse(
    `the id ${shown(column)} is ${shown(toJson(value))}, which is neither text nor an exact integer`,
  );
}

/** NaN if there is none. */
export function typedWeight(value: unknown, refuse: Refuse): number {
  if (typeof value === 'number' || typeof value === 'bigint') return Number(value);
  if (value === undefined || value === null || (typeof value === 'string' && isMissing(value.trim())))
    return NaN;
  const parsed = typeof value === 'string' ? parseNumber(value.trim(), POINT_STYLE) : undefined;
  const text = typeof value === 'string' ? value : toJson(value);
  return parsed ?? refuse(`the weight ${shown(text)} is not a number; --weight picks another column`);
}

/** Whether the values are weights; undefined if there are none. */
export function areNumbers(values: unknown[]): boolean | undefined {
  const present = values.filter((value) => value !== undefined && value !== null && value !== '');
  const isNumber = (value: unknown) =>
    typeof value === 'number' || (typeof value === 'string' && parseNumber(value, POINT_STYLE) !== undefined);
  return present.length === 0 ? undefined : present.filter(isNumber).length >= present.length / 2;
}

export function typedRecord(entries: [key: string, value: unknown][]): VertexRecord {
  const record: VertexRecord = {};
  for (const [key, value] of entries) setProperty(record, key, recordValue(value));
  return record;
}

/** Lists and nested records stay as they are; integers become numbers unless that would round them. */
function recordValue(value: unknown): unknown {
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (value === undefined || value === null) return null;
  if (typeof value !== 'object' || ArrayBuffer.isView(value)) return value;
  if (value instanceof Date) return value.toJSON();
  return Array.isArray(value) ? value.map(recordValue) : typedRecord(Object.entries(value));
}
