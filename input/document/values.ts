import { plainInteger } from '../../shared/ids';
import { isMissing } from '../table/missing';
import { POINT_STYLE, parseNumber } from '../table/numbers';
import { shown } from '../text/rows';
import { DocumentError } from './document-text';

/** As programs write numbers: with a point, and without marks between thousands. */
const NUMBER = /^[-+]?((\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?|inf(inity)?)$/i;

/** The number, but digits that a number would round stay text. Undefined if the text is no number. */
export function numberOf(text: string): number | string | undefined {
  if (!NUMBER.test(text)) return undefined;
  return /^-?\d{16,}$/.test(text) ? (plainInteger(text) ?? text) : parseNumber(text, POINT_STYLE);
}

/** A value of a type that GraphML or GEXF declares. */
export function declaredValue(text: string, type: string, name: string): unknown {
  const isNumber = /^(byte|short|int|integer|long|float|double|bigdecimal|biginteger)$/i.test(type);
  if (!isNumber && !/^bool/i.test(type)) return text;
  const trimmed = text.trim();
  if (isMissing(trimmed)) return null;
  const value = isNumber ? numberOf(trimmed) : booleanOf(trimmed);
  if (value !== undefined) return value;
  throw new DocumentError(`${shown(text)} in the attribute ${shown(name)} is not of its type, ${type}`);
}

export function booleanOf(text: string): boolean | undefined {
  return /^(true|false|0|1)$/i.test(text) ? /^[t1]/i.test(text) : undefined;
}

/** For a format in which all is text: the values as numbers, if all of them are and none is a code such as 007. */
export function inferred(values: unknown[]): unknown[] {
  const isQuantity = (text: string) => typeof numberOf(text) === 'number' && !/^(-?0\d|\+\d+$)/.test(text);
  const texts = values.filter((value) => typeof value === 'string');
  if (!texts.every((text) => text === '' || isQuantity(text))) return values;
  return values.map((value) => (typeof value === 'string' ? numberOf(value) : value));
}
