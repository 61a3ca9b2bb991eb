import { JobError } from '../errors';

/** A typed array's position in this list is stored, so add only at its end. */
export const TYPED_ARRAYS = [
  Uint8Array,
  Int8Array,
  Uint8ClampedArray,
  Uint16Array,
  Int16Array,
  Uint32Array,
  Int32Array,
  Float32Array,
  Float64Array,
  BigInt64Array,
  BigUint64Array,
] as const;

export type TypedArray = InstanceType<(typeof TYPED_ARRAYS)[number]>;

export function isTypedArray(value: unknown): value is TypedArray {
  return ArrayBuffer.isView(value) && 'length' in value;
}

export function isPlainObject(value: object): value is Record<string, unknown> {
  const prototype = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Sets a property of a plain object, even one named `__proto__`. */
export function setProperty(record: Record<string, unknown>, key: string, value: unknown): void {
  if (key !== '__proto__') record[key] = value;
  else Object.defineProperty(record, key, { value, enumerable: true, writable: true, configurable: true });
}

export function unsupportedValue(value: unknown): JobError {
  const className = value instanceof Promise ? 'Promise' : Object(value).constructor?.name;
  const kind = typeof value === 'object' ? `an instance of ${className}` : `a ${typeof value}`;
  const hint = value instanceof Promise ? ' (is an `await` missing, or a callback async?)' : '';
  return new JobError(
    `${kind} cannot be a value or a message${hint}: use numbers, strings, booleans, bigints, null, ` +
      'arrays, typed arrays, plain objects, Map, Set or Date',
  );
}

/** Whether it holds no objects. */
export function isFlatCollection(value: Map<unknown, unknown> | Set<unknown>): boolean {
  for (const key of value.keys()) if (typeof key === 'object') return false;
  if (value instanceof Map) for (const entry of value.values()) if (typeof entry === 'object') return false;
  return true;
}
