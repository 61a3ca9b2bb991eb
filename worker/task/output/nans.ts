// A result that is NaN throughout, or in one field throughout, is nearly always a slip.

import { isPlainObject, isTypedArray } from '../../../shared/values/kinds';

const ADVICE =
  'look for arithmetic on undefined, such as a misspelt field, ' +
  'a missing --param or a vertex that has no value yet, or for 0 / 0';

/** What holds for every value in one part of a result. */
export interface NaNs {
  allNaN?: boolean;
  nanFields?: string[];
}

export function findNaNs(values: unknown[]): NaNs {
  const [first] = values;
  const fields =
    typeof first === 'object' && first !== null && isPlainObject(first) ? Object.keys(first) : [];
  return {
    allNaN: values.every(isAllNaN),
    nanFields: fields.filter((field) => values.every((value) => Number.isNaN(Object(value)[field]))),
  };
}

/** `parts` are those that have rows. */
export function joinNaNs(parts: NaNs[]): NaNs {
  return {
    allNaN: parts.length > 0 && parts.every(({ allNaN }) => allNaN),
    nanFields: parts[0]?.nanFields?.filter((name) =>
      parts.every(({ nanFields }) => nanFields?.includes(name)),
    ),
  };
}

export function warningOf(parts: NaNs[]): string | undefined {
  const { allNaN, nanFields: [field] = [] } = joinNaNs(parts);
  if (allNaN) return `every value of the result is NaN: ${ADVICE}`;
  return field && `the field "${field}" is NaN in every value of the result: ${ADVICE}`;
}

/** NaN, or an array or a record with nothing else in it. */
function isAllNaN(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return Number.isNaN(value);
  // A long array is read in place: a list of its members may not fit the heap.
  const members = Array.isArray(value) || isTypedArray(value) ? (value as unknown[]) : Object.values(value);
  return members.length > 0 && members.every(Number.isNaN);
}
