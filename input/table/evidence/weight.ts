import { shown } from '../../text/rows';
import { isNamedLike, roleOf, WEIGHT_NAMES } from '../column-names';
import { isNumeric } from '../numbers';
import type { Ends } from './ends';
import type { Excerpt, Profile } from './profile';

export interface WeightVerdict {
  weight?: number;
  /** Neither its name nor its place says that it is the weight, so a word in it stops only a job that reads it. */
  weightIsGuess?: boolean;
  /** The table may have other weights than were taken. A job that is known to read weights asks this. */
  weightQuestion?: string;
}

const MOST_CANDIDATES = 40;

/** Finds the weight among the columns that are not ends: by its name, by its place, or as the only measure. */
export function judgeWeight(
  excerpt: Excerpt,
  profile: (column: number) => Profile,
  ends: Ends,
  goesByPlace: boolean,
): WeightVerdict {
  const { fileName, names, width } = excerpt;
  const others = Array.from({ length: width }, (_, i) => i).filter((i) => !ends.includes(i));
  const label = (i: number) => (names?.[i] ? shown(names[i]) : `column ${i + 1}`);
  const couldBe = (columns: number[]) =>
    `${fileName}: the weight could be ${columns.map(label).join(' or ')}; ` +
    `say --weight ${optionFor(columns[0], names)}, or --weight none to have every edge weigh 1`;

  for (const [rank, words] of WEIGHT_NAMES.entries()) {
    const mayHoldNumbers = (i: number) =>
      rank === 0 || profile(i).holdsNumbers || profile(i).kind === 'empty';
    const found = others.filter((i) => names && isNamedLike(names[i], words) && mayHoldNumbers(i));
    if (found.length > 0)
      return found.length === 1 ? { weight: found[0] } : { weightQuestion: couldBe(found) };
  }

  if (goesByPlace && ends[0] + ends[1] === 1 && profile(2).holdsNumbers && !/id$/i.test(profile(2).name)) {
    const doubt = doubtAbout(profile(2), profile(3));
    const advice = 'say --weight 3 if it is the weight, or --weight none to have every edge weigh 1';
    return { weight: 2, weightQuestion: doubt && `${fileName}: column 3 ${doubt}; ${advice}` };
  }

  const columns = others.slice(0, MOST_CANDIDATES).map(profile);
  const candidates = columns.filter(mayBeWeight);
  const measures = candidates.filter(({ name }) => roleOf(name) === 'measure');
  const [lone] = measures.length === 1 ? measures : candidates.length === 1 ? candidates : [];
  const isPlaced = !names && lone?.index === Math.max(...ends) + 1;
  if (lone && (measures.includes(lone) || lone.kind === 'fraction' || isPlaced))
    return { weight: lone.index, weightIsGuess: true };
  if (candidates.length > 0)
    return {
      weightQuestion: couldBe((measures.length > 0 ? measures : candidates).map(({ index }) => index)),
    };

  // Costs such as $5 or 12 km are text, and every edge would quietly weigh 1.
  for (const { name, values } of columns) {
    const cell = roleOf(name) === 'measure' && values.find((value) => /\d/.test(value) && !isNumeric(value));
    if (!cell) continue;
    const cause = `the column ${shown(name)} is not the weight, since ${shown(cell)} is not a number`;
    return { weightQuestion: `${fileName}: ${cause}; write bare numbers, or say --weight none` };
  }
  return {};
}

/** How an option names a column: by its name, if a shell would leave that alone. */
export function optionFor(column: number, names?: string[]): string {
  const name = names?.[column] ?? '';
  const isPlain = /^\p{L}[\p{L}\d_.-]*$/u.test(name) && name !== 'none' && names!.indexOf(name) === column;
  return isPlain ? name : String(column + 1);
}

function mayBeWeight(column: Profile): boolean {
  const role = roleOf(column.name);
  if (!column.holdsNumbers || role === 'measure') return column.holdsNumbers;
  // It may be how long an edge takes.
  if (/^time$/i.test(column.name)) return !column.mayBeTimestamps;
  const isRowNumber =
    column.index === 0 && column.kind === 'integer' && (!column.name || column.neverRepeats);
  return role === 'none' && !column.mayBeTimestamps && !isRowNumber && !NO_QUANTITY.test(column.name);
}

const NO_QUANTITY =
  /(id|no|nr|number|code|key|idx|index)$|type|kind|class|categ|port|part|bucket|season|year|month|day|hour|date|(^|[^a-z])(id|lat|latitude|lon|longitude|lng|x|y|zip)(?![a-z])/i;

function doubtAbout(third: Profile, fourth: Profile): string | undefined {
  if (third.mayBeTimestamps) return 'looks like a time';
  const isSplit =
    third.kind === 'integer' &&
    fourth.kind === 'integer' &&
    (third.values.every((value) => value === '0') || fourth.values.some((value) => /^0\d/.test(value)));
  return isSplit ? 'may be half of a number with a decimal comma, which would need quotes' : undefined;
}
