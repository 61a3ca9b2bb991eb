import { isPlainObject, isTypedArray, unsupportedValue } from './kinds';

/** Gives what stands for an object in a copy, or `undefined` to have it copied as usual. */
type Substitute = (object: object) => object | undefined;

/** A deep copy, for a callback that may change its argument. Unlike structuredClone, it refuses what cannot travel. */
export function copyValue<T>(value: T): T {
  return typeof value === 'object' && value !== null ? (copyObject(value) as T) : value;
}

export function copyWith<T>(value: T, substitute: Substitute | undefined): T {
  if (typeof value !== 'object' || value === null) return value;
  return (substitute?.(value) ?? copyObject(value, substitute)) as T;
}

function copyObject(value: object, substitute?: Substitute): object {
  if (Array.isArray(value)) {
    const copy = value.slice();
    for (let i = 0; i < copy.length; i++)
      if (typeof copy[i] === 'object') copy[i] = copyWith(copy[i], substitute);
    return copy;
  }
  if (value instanceof Map) {
    const copy = new Map();
    for (const [key, entry] of value) copy.set(copyWith(key, substitute), copyWith(entry, substitute));
    return copy;
  }
  if (value instanceof Set) {
    const copy = new Set();
    for (const member of value) copy.add(copyWith(member, substitute));
    return copy;
  }
  // A Buffer's own slice would share its bytes.
  if (isTypedArray(value)) return Buffer.isBuffer(value) ? new Uint8Array(value) : value.slice();
  if (value instanceof Date) return new Date(value);
  if (!isPlainObject(value)) throw unsupportedValue(value);
  const copy = { ...value };
  for (const key in copy) if (typeof copy[key] === 'object') copy[key] = copyWith(copy[key], substitute);
  return copy;
}
