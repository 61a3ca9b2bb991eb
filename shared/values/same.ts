import { isTypedArray } from './kinds';

/** Whether no callback could tell two values apart. So the order of a Map's, Set's or object's members counts. */
export function sameValue(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return false;
  if (Object.getPrototypeOf(a) !== Object.getPrototypeOf(b)) return false;
  if (Array.isArray(a) || isTypedArray(a)) return sameMembers(a, b as unknown[]);
  if (a instanceof Map || a instanceof Set) {
    return a.size === (b as Set<unknown>).size && sameMembers([...a], [...(b as Set<unknown>)]);
  }
  if (a instanceof Date) return Object.is(a.getTime(), (b as Date).getTime());
  return sameMembers(Object.keys(a), Object.keys(b)) && sameMembers(Object.values(a), Object.values(b));
}

function sameMembers(a: ArrayLike<unknown>, b: ArrayLike<unknown>): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (!sameValue(a[i], b[i])) return false;
  return true;
}
