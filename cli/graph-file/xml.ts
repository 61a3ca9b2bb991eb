import { UsageError } from '../../shared/errors';
import type { ColumnType } from '../../shared/results/shape';
import { toJson } from '../../shared/values/json';
import type { Attributes, AttributeTypes } from '../../shared/views/views';

/** GraphML and GEXF have the same names for these. */
export const XML_TYPES: Record<ColumnType, string> = {
  id: 'string',
  integer: 'long',
  number: 'double',
  boolean: 'boolean',
  string: 'string',
  json: 'string',
};

const NOT_IN_XML = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;

/** Text for an attribute or an element. Changing what XML cannot hold might make two ids one, so that is an error. */
export function xmlText(value: unknown): string {
  const text = String(value);
  if (NOT_IN_XML.test(text)) {
    throw new UsageError(
      `${JSON.stringify(text.slice(0, 80))} has a control character, which XML cannot hold; write the result as .csv or .jsonl`,
    );
  }
  return text.replace(/[&<>"\t\n\r]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** The attributes that have a value, each as its position among the types and its text. */
export function cellsOf(attributes: Attributes, types: AttributeTypes): [position: number, text: string][] {
  return types.flatMap(([name, type], position): [number, string][] => {
    const value = Object.hasOwn(attributes, name) ? attributes[name] : undefined;
    if (value === undefined || value === null) return [];
    if (value instanceof Date) return [[position, value.toISOString()]];
    return [[position, xmlText(type === 'json' && typeof value === 'object' ? toJson(value) : value)]];
  });
}
