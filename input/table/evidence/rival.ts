// A second opinion on the ends that were chosen, from the ids alone.
import { describesAnEnd, isOrdinalName, roleOf } from '../column-names';
import { areMostlyEqual, belongTogether, commonPart, standApart } from './likeness';
import type { Profile } from './profile';

/** Fewer values than this are shared by chance, or are grades and states. */
const FEWEST_IDS = 5;

/** Two columns that hold one set of ids far more plainly than `a` and `b` do. */
export function betterJoined(a: Profile, b: Profile, columns: Profile[]): [number, number] | undefined {
  if (commonPart(a, b) >= 0.25 && !(a.isFew && b.isFew)) return undefined;
  // With no header, a third column of numbers is a weight by custom, and may well equal some ids.
  const hasWeight = !a.name && columns[2].holdsNumbers;
  if (hasWeight && a.kind === b.kind && !standApart(a, b)) return undefined;

  const candidates = columns.slice(hasWeight ? 1 : 0).filter(mayHoldIds);
  const isBetter = (c: Profile, d: Profile) =>
    belongTogether(c, d) && commonPart(c, d) >= 0.5 && c.shared(d) > 2 * a.shared(b) && !areMostlyEqual(c, d);
  for (const [i, c] of candidates.entries()) {
    const d = candidates.slice(i + 1).find((it) => isBetter(c, it));
    if (d) return [c.index, d.index];
  }
  return undefined;
}

function mayHoldIds({ name, distinct, mayBeTimestamps }: Profile): boolean {
  const isNamedOtherwise = roleOf(name) !== 'none' || isOrdinalName(name) || describesAnEnd(name);
  return !isNamedOtherwise && !mayBeTimestamps && distinct.size >= FEWEST_IDS;
}
