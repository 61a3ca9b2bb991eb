import { isUint8Array } from 'node:util/types';
import type { VertexRecord } from '../../shared/api/job';
import type { VertexId } from '../../shared/ids';
import { toJson } from '../../shared/values/json';
import { setProperty } from '../../shared/values/kinds';
import { binaryId } from '../formats/column-values';
import { isMissing } from './missing';
import { POINT_STYLE, parseNumber, weightText } from './numbers';
import { BadRow, shown } from '../text/rows';

// JSON Lines and Parquet bring values that already have types. `at` is the row's position, for errors.

/** The empty text if there is none. */
export function typedId(value: unknown, column: string, at: number): VertexId {
  // Adding 0 turns -0 into 0.
  if (Number.isSafeInteger(value)) return (value as number) + 0;
  if (typeof value === 'string') {
    if (/\p{Cs}/u.test(value)) throw new BadRow(at, `the id ${shown(value)} has half of a surrogate pair`);
    return value;
  }
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (value === undefined || value === null || Number.isNaN(value)) return '';
  if (isUint8Array(value)) return binaryId(value);
  if (isInWholeSeconds(value)) return cellText(value);
  const fault = `the id ${shown(column)} is ${shown(cellText(value))}, which is neither text nor an exact integer`;
  throw new BadRow(at, fault);
}

/** Whether a cell is a list, a record or a fine time, as no id is. */
export function isCompound(value: unknown): boolean {
  return typeof value === 'object' && value !== null && !isUint8Array(value) && !isInWholeSeconds(value);
}

/** A finer time has lost digits by now, so as ids two of them could become one vertex. */
function isInWholeSeconds(value: unknown): boolean {
  return value instanceof Date && value.getTime() % 1000 === 0;
}

/** NaN if there is none, and undefined if it is no number. */
export function typedWeight(value: unknown): number | undefined {
  if (typeof value === 'number' || typeof value === 'bigint') return Number(value);
  const text = weightText(cellText(value).trim());
  return isMissing(text) ? NaN : parseNumber(text, POINT_STYLE);
}

/** As it would stand in a CSV file. */
export function cellText(value: unknown): string {
  if (value === undefined || value === null) return '';
  if (value instanceof Date) return (value.toJSON() ?? '').replace(/T00:00:00\.000Z|\.000/, '');
  return typeof value === 'object' ? toJson(value) : String(value);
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
