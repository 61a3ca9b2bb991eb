import { isPlainObject, isTypedArray, unsupportedValue } from './kinds';

/** A deep copy, for a callback that may change its argument. Unlike structuredClone, it refuses what cannot travel. */
export function copyValue<T>(value: T): T {
  return typeof value === 'object' && value !== null ? (copyObject(value) as T) : value;
}

function copyObject(value: object): object {
  if (Array.isArray(value)) {
    const copy = value.slice();
    for (let i = 0; i < copy.length; i++) if (typeof copy[i] === 'object') copy[i] = copyValue(copy[i]);
    return copy;
  }
  if (value instanceof Map) {
    const copy = new Map();
    for (const [key, entry] of value) copy.set(copyValue(key), copyValue(entry));
    return copy;
  }
  if (value instanceof Set) {
    const copy = new Set();
    for (const member of value) copy.add(copyValue(member));
    return copy;
  }
  // A Buffer's own slice would share its bytes.
  if (isTypedArray(value)) return Buffer.isBuffer(value) ? new Uint8Array(value) : value.slice();
  if (value instanceof Date) return new Date(value);
  if (!isPlainObject(value)) throw unsupportedValue(value);
  const copy = { ...value };
  for (const key in copy) if (typeof copy[key] === 'object') copy[key] = copyValue(copy[key]);
  return copy;
}
