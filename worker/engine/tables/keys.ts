import type { Key } from '../../../shared/api/table';
import { JobError } from '../../../shared/errors';
import { isPlainObject, isTypedArray } from '../../../shared/values/kinds';
import { hashId, mix } from '../../storage/id-table';
import { showBriefly } from '../blame';
import { compareValues, type Order } from './order';

export type Pair = [key: Key, value: unknown];

/** Brings the rows of one key together. The order of the keys means nothing to a user, but never varies. */
export const BY_KEY: Order = {
  rank: (row) => hashKey((row as Pair)[0]) >>> 0,
  compare: (a, b) => compareValues((a as Pair)[0], (b as Pair)[0]),
};

/** An id hashes as it does in a graph, so a shuffle takes its row to the vertex's owner. */
export function hashKey(key: Key): number {
  if (typeof key === 'string') return hashId(key);
  if (typeof key === 'number') return Number.isSafeInteger(key) ? hashId(key) : hashId(String(key));
  let hash = key.length;
  for (let i = 0; i < key.length; i++) hash = mix((Math.imul(hash, 31) + hashKey(key[i])) | 0);
  return hash;
}

export function sameKey(a: Key, b: Key): boolean {
  return a === b || compareValues(a, b) === 0;
}

export function checkPair(operator: string, row: unknown): asserts row is Pair {
  if (!Array.isArray(row) || row.length !== 2)
    throw new JobError(`${operator} needs rows of [key, value], but one is ${showBriefly(row)}`);
  if (!isKey(row[0])) {
    throw new JobError(
      `${operator} needs keys that are numbers, strings or arrays of them, but one row is ${showRow(row)}`,
    );
  }
}

/** NaN is what arithmetic on a missing field gives, so it is no key. */
function isKey(key: unknown): boolean {
  if (typeof key === 'number') return key === key;
  return typeof key === 'string' || (Array.isArray(key) && key.every(isKey));
}

export function showRow(row: unknown): string {
  return showBriefly(row, 2);
}

/**
 * A key that two values have in common exactly if they hold the same, in whatever order their fields, entries or
 * members were added. Anything but a number or a string becomes an array that starts with its kind.
 */
export function keyOfValue(value: unknown): Key {
  if (typeof value === 'string' || (typeof value === 'number' && value === value)) return value;
  if (typeof value !== 'object' || value === null) return ['p', typeof value, String(value)];
  if (Array.isArray(value)) return ['a', ...value.map(keyOfValue)];
  if (isTypedArray(value))
    return [value[Symbol.toStringTag], ...Array.from(value as Float64Array, keyOfValue)];
  if (value instanceof Date) return ['d', String(value.getTime())];
  const members = isPlainObject(value) ? Object.entries(value) : [...(value as Set<unknown>)];
  return [value.constructor?.name ?? 'Object', ...members.map(keyOfValue).sort(compareValues)];
}
