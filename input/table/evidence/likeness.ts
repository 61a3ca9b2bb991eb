// How far two columns resemble each other, as the two ends of an edge do.
import type { Profile } from './profile';

export function areOfOneKind(a: Profile, b: Profile): boolean {
  return a.kind === b.kind && (a.kind !== 'integer' || hasAsLongIds(a, b));
}

export function distinctPairs(a: Profile, b: Profile): number {
  return new Set(a.cells.map((cell, row) => `${cell}\n${b.cells[row]}`)).size;
}

export function areMostlyEqual(a: Profile, b: Profile): boolean {
  return a.cells.filter((cell, row) => cell === b.cells[row]).length > a.cells.length / 2;
}

/** From 0 to 1: how many of its values the more varied column shares with the other. */
export function commonPart(a: Profile, b: Profile): number {
  return a.shared(b) / Math.max(1, a.distinct.size, b.distinct.size);
}

export function spanAlike(a: Profile, b: Profile): boolean {
  if (a.kind !== 'integer' || b.kind !== 'integer' || Math.min(a.distinct.size, b.distinct.size) < 6)
    return false;
  const [low, high] = [Math.min, Math.max].map((pick) => [pick(...a.integers), pick(...b.integers)]);
  const span = Math.max(...high) - Math.min(...low);
  return span > 10 && Math.abs(low[0] - low[1]) + Math.abs(high[0] - high[1]) <= span / 4;
}

/** Ids of ten digits are not timestamps if the other end has such ids too. */
export function hasAsLongIds(other: Profile, column: Profile): boolean {
  const isAsLong = (value: string) => Math.abs(value.length - column.values[0].length) <= 1;
  return other.kind === 'integer' && other.values.some(isAsLong);
}

/** As `u17` and `u302` do, or `Ann` and `Bo`. The first row could be a header, so the last is compared. */
export function looksAlike(a: Profile, b: Profile): boolean {
  const shape = ({ values }: Profile) =>
    values
      .at(-1)
      ?.replace(/\d+/g, '0')
      .replace(/^\p{Lu}\D*$/u, 'A')
      .replace(/^\p{Ll}\D*$/u, 'a');
  return shape(a) === shape(b);
}

/** From 0 to 1: how much of the range that two columns of integers cover together is covered by both. */
export function overlap(a: Profile, b: Profile): number {
  const [lows, highs] = [Math.min, Math.max].map((pick) => [pick(...a.integers), pick(...b.integers)]);
  const both = Math.min(...highs) - Math.max(...lows) + 1;
  return Math.max(0, both) / (Math.max(...highs) - Math.min(...lows) + 1);
}

/** They are plainly not drawn from one set of ids. */
export function standApart(a: Profile, b: Profile): boolean {
  if (a.kind === 'integer' && b.kind === 'integer')
    return a.shared(b) === 0 && overlap(a, b) === 0 && !(a.isSmall && b.isSmall);
  return a.shared(b) === 0 && !looksAlike(a, b);
}

/** They plainly are. Ratings, years and times do not count, since those share values whatever they describe. */
export function belongTogether(a: Profile, b: Profile): boolean {
  if (a.kind !== b.kind) return false;
  if (a.kind === 'text') return a.shared(b) > 0;
  const mayBeIds = (it: Profile) => it.kind === 'integer' && !it.isSmall && !it.mayBeYears;
  const isDense = a.shared(b) >= Math.max(a.distinct.size, b.distinct.size) / 3 && overlap(a, b) >= 0.4;
  return mayBeIds(a) && mayBeIds(b) && (isDense || spanAlike(a, b));
}

/** Each vertex but the root has one row, which names a parent that was numbered before it, or after. */
export function isTree(counter: Profile, other: Profile): boolean {
  const sides = new Set(counter.integers.map((value, row) => Math.sign(value - other.integers[row])));
  return sides.size === 1 && !sides.has(0);
}

/** In the order of the columns, so the first two come first. */
export function pairsOf(columns: Profile[]): [Profile, Profile][] {
  return columns.flatMap((a, i) => columns.slice(i + 1).map((b): [Profile, Profile] => [a, b]));
}
