import { copyValue } from '../../../shared/values/copy';
import { isPlainObject } from '../../../shared/values/kinds';

/**
 * A state that `start` takes from a captured variable would be one object for the shares of a thread, and so the
 * result would depend on where they lie. The first share keeps such a state or field, and later ones get a copy.
 */
export function unshared(state: unknown, claimed: WeakSet<object>): unknown {
  if (!isObject(state)) return state;
  if (claimed.has(state)) return copyValue(state);
  const fields = isPlainObject(state) ? Object.entries(state) : [];
  for (const [name, field] of fields)
    if (isObject(field) && claimed.has(field)) Reflect.set(state, name, copyValue(field));
  for (const [, field] of fields) if (isObject(field)) claimed.add(field);
  claimed.add(state);
  return state;
}

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}
