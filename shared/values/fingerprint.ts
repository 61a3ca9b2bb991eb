import { isTypedArray } from './kinds';

const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

/** A hash of all that is in a value, in order. It shows a later change without the memory and time of a copy. */
export function fingerprint(value: unknown, hash = 1): number {
  if (typeof value === 'number') {
    double[0] = value === value ? value : NaN;
    return mix(mix(hash, halves[0]), halves[1]);
  }
  if (typeof value !== 'object' || value === null) {
    const text = String(value);
    for (let i = 0; i < text.length; i++) hash = mix(hash, text.charCodeAt(i));
    return mix(hash, (typeof value).charCodeAt(1) << 16);
  }
  if (Array.isArray(value) || isTypedArray(value)) {
    for (let i = 0; i < value.length; i++) hash = fingerprint(value[i], hash);
  } else if (value instanceof Map) {
    for (const [key, member] of value) hash = fingerprint(member, fingerprint(key, hash));
  } else if (value instanceof Set) {
    for (const member of value) hash = fingerprint(member, hash);
  } else if (value instanceof Date) {
    hash = fingerprint(value.getTime(), hash);
  } else {
    for (const key in value) hash = fingerprint(value[key as never], fingerprint(key, hash));
  }
  return mix(hash, -1);
}

function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return ((product ^ (product >>> 15)) + 1) | 0;
}
