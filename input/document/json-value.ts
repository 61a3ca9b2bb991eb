import { DEEPEST_NESTING, TOO_DEEP } from './document-text';

export type JsonObject = Record<string, unknown>;

/** As JSON.parse, but long integers keep their digits, and the NaN and Infinity that Python writes are taken. */
export function parseJson(json: string): unknown {
  const value = JSON.parse(/\d{16}|NaN|Infinity/.test(json) ? withoutLoss(json) : json);
  if (json.length > 2 * DEEPEST_NESTING) checkDepth(value, 1);
  return value;
}

function withoutLoss(json: string): string {
  let isInString = false;
  return json.replace(/\\.|"|-?\d[\d.eE+-]*|NaN|-?Infinity/g, (token) => {
    if (token === '"') isInString = !isInString;
    if (isInString) return token;
    if (token === 'NaN') return 'null';
    if (/^-?Infinity$/.test(token)) return token.replace('Infinity', '1e999');
    return /^-?\d+$/.test(token) && !Number.isSafeInteger(Number(token)) ? `"${token}"` : token;
  });
}

function checkDepth(value: unknown, depth: number): void {
  if (typeof value !== 'object' || value === null) return;
  if (depth > DEEPEST_NESTING) throw new Error(TOO_DEEP);
  for (const inner of Array.isArray(value) ? value : Object.values(value)) checkDepth(inner, depth + 1);
}

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
