/**
 * A value as JSON text. A Map is an object, a Set or typed array an array, a bigint its digits, and a number
 * that JSON lacks a string such as "Infinity". `undefined` is null.
 */
export function toJson(value: unknown): string {
  switch (typeof value) {
    case 'number':
      return Number.isFinite(value) ? String(value) : `"${value}"`;
    case 'bigint':
    case 'boolean':
      return String(value);
    case 'string':
      return JSON.stringify(value);
    case 'object':
      break;
    default:
      return 'null';
  }
  if (value === null) return 'null';
  if (value instanceof Date) return JSON.stringify(value);
  if (value instanceof Map) return objectJson(value);
  if (Symbol.iterator in value) return `[${Array.from(value as Iterable<unknown>, toJson).join(',')}]`;
  return objectJson(Object.entries(value));
}

function objectJson(entries: Iterable<[unknown, unknown]>): string {
  const members = Array.from(entries, ([key, value]) => {
    const name = typeof key === 'object' ? toJson(key) : String(key);
    return `${JSON.stringify(name)}:${toJson(value)}`;
  });
  return `{${members.join(',')}}`;
}
