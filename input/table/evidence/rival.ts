// A second opinion on the ends that were chosen, from the ids alone. It cannot overrule them, but it can warn.
import { describesAnEnd, isOrdinalName, roleOf } from '../column-names';
import { areMostlyEqual, commonPart, isTree, pairsOf, standApart } from './likeness';
import type { Profile } from './profile';

/** Fewer values than this are grades or states, unless the table is too short to have more. */
const FEWEST_IDS = 5;

/** The two columns that most plainly hold one set of ids, if they do so far more plainly than `a` and `b`. */
export function betterJoined(a: Profile, b: Profile, columns: Profile[]): [number, number] | undefined {
  // Row numbers, ranks, layers and categories are bound to have some values in common, so that says nothing for them.
  const mayNumberRows = a.countsRows && !b.neverRepeats && !isTree(a, b);
  // As in `layer u v w`. With no fourth column to be the weight, it takes a plainer difference.
  const mayBeLayer =
    a.isFew && a.isSmall && (columns.length > 3 ? 1 : 2) * a.distinct.size <= b.distinct.size;
  const areCategories = a.kind === 'text' && a.isFew && b.isFew;
  const meetByChance = mayNumberRows || mayBeLayer || areCategories || isOrdinalName(b.name);
  // With no header, a third column of numbers is a weight by custom, and may well equal some ids.
  const hasWeight = !a.name && columns[2].holdsNumbers && a.kind === b.kind && !standApart(a, b);
  if (!meetByChance && (hasWeight || commonPart(a, b) >= 0.25)) return undefined;

  const toBeat = meetByChance ? 1 : Math.max(1, 2 * a.shared(b));
  const [best] = pairsOf(columns.filter(mayHoldIds))
    .filter(
      ([c, d]) =>
        c.kind === d.kind && !(c === a && (d === b || mayNumberRows || mayBeLayer)) && !areMostlyEqual(c, d),
    )
    .filter(([c, d]) => commonPart(c, d) >= 1 / 3 && c.shared(d) > toBeat)
    .sort(([c, d], [e, f]) => e.shared(f) - c.shared(d));
  return best && [best[0].index, best[1].index];
}

function mayHoldIds({
  name,
  kind,
  distinct,
  values,
  mayBeTimestamps,
  mayBeYears,
  isSmall,
}: Profile): boolean {
  const isNamedOtherwise = roleOf(name) !== 'none' || isOrdinalName(name) || describesAnEnd(name);
  const areRatings = isSmall && values.length > 3 * distinct.size;
  const areEnough = values.length >= FEWEST_IDS && distinct.size >= Math.min(FEWEST_IDS, values.length / 3);
  const areOfIdKind = kind === 'text' || (kind === 'integer' && !mayBeTimestamps && !mayBeYears);
  return areOfIdKind && areEnough && !areRatings && !isNamedOtherwise;
}
