// The natural order of all values, which makes a table's rows come out alike for any number of partitions.
import { idComparator } from '../../../shared/ids';
import { isTypedArray } from '../../../shared/values/kinds';

export type Compare = (a: unknown, b: unknown) => number;

/** Rows go by rising rank, which is sorted without comparing, and rows of one rank by `compare`. */
export interface Order {
  rank(row: unknown): number;
  compare: Compare;
}

const compareText = idComparator('text') as Compare;

const enum Kind {
  undefined,
  null,
  boolean,
  number,
  string,
  date,
  list,
  record,
}

/** It ranks by the first number in a row, as `compareValues` would too, unless the rows have different shapes. */
export const NATURAL: Order = { rank: rankOfValue, compare: compareValues };

export function comparing({ rank, compare }: Order): Compare {
  return (a, b) => sign(rank(a), rank(b)) || compare(a, b);
}

function rankOfValue(value: unknown): number {
  if (typeof value === 'number') return value === value ? value : -Infinity;
  const kind = kindOf(value);
  if (kind === Kind.number) return Number(value);
  if (kind >= Kind.list) return rankOfValue(membersOf(value as object)[0]);
  return kind < Kind.number ? -Infinity : Infinity;
}

/** Values of different kinds go in the order of `Kind`. NaN is the lowest number. */
export function compareValues(a: unknown, b: unknown): number {
  if (a === b) return 0;
  const kind = kindOf(a);
  if (kind !== kindOf(b)) return kind - kindOf(b);
  if (kind === Kind.string) return compareText(a, b);
  if (kind >= Kind.list) return compareMembers(membersOf(a as object), membersOf(b as object));
  return sign(a as number, b as number) || Number(a === a) - Number(b === b);
}

function sign(a: number, b: number): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

function compareMembers(a: ArrayLike<unknown>, b: ArrayLike<unknown>): number {
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) {
    const order = compareValues(a[i], b[i]);
    if (order !== 0) return order;
  }
  return a.length - b.length;
}

function kindOf(value: unknown): Kind {
  switch (typeof value) {
    case 'number':
    case 'bigint':
      return Kind.number;
    case 'string':
      return Kind.string;
    case 'boolean':
      return Kind.boolean;
    case 'object':
      if (value === null) return Kind.null;
      return Array.isArray(value) ? Kind.list : value instanceof Date ? Kind.date : Kind.record;
    default:
      return Kind.undefined;
  }
}

function membersOf(value: object): ArrayLike<unknown> {
  if (Array.isArray(value) || isTypedArray(value)) return value;
  return value instanceof Map || value instanceof Set ? [...value] : Object.values(value);
}

/** For rows of `[key, row]`. Without `ties`, those with equal keys stay as they come. */
export function byFirstMember(ascending: boolean, ties?: Compare): Order {
  const direction = ascending ? 1 : -1;
  return {
    rank: (pair) => direction * rankOfValue((pair as unknown[])[0]),
    compare(a, b) {
      const first = a as unknown[];
      const second = b as unknown[];
      return direction * compareValues(first[0], second[0]) || (ties ? ties(first[1], second[1]) : 0);
    },
  };
}

/** An array's own `sort` would put `undefined` last without asking, and here it is lowest. */
export function inOrder<T>(values: T[], compare: Compare): T[] {
  return [
    ...values.filter((value) => value === undefined),
    ...values.filter((value) => value !== undefined).sort(compare),
  ];
}
