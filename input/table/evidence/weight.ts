import { shown } from '../../text/rows';
import { isNamedLike, roleOf, TIME_WORD, WEIGHT_NAMES, wordsOf } from '../column-names';
import { dictionaryWeight, isNumeric } from '../numbers';
import type { Ends } from './ends';
import type { Excerpt, Profile } from './profile';

export interface WeightVerdict {
  weight?: number;
  /** Neither its name nor its place says that it is the weight, so a word in it stops only a job that reads it. */
  weightIsGuess?: boolean;
  /** The table may have other weights than were taken. A job that is known to read weights asks this. */
  weightQuestion?: string;
  /** Its one column of numbers is named as no quantity is, and was not taken. A job that may read weights warns. */
  weightWarning?: string;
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
  const passedOver = (column: number) =>
    `${fileName}: every edge weighs 1, since ${label(column)} does not look like a weight; ` +
    `say --weight ${optionFor(column, names)} if it is one, or --weight none`;

  for (const [rank, words] of WEIGHT_NAMES.entries()) {
    const mayHoldNumbers = (i: number) =>
      rank === 0 || profile(i).holdsNumbers || profile(i).kind === 'empty';
    const found = others.filter((i) => names && isNamedLike(names[i], words) && mayHoldNumbers(i));
    if (found.length > 0)
      return found.length === 1 ? { weight: found[0] } : { weightQuestion: couldBe(found) };
  }

  const columns = others.slice(0, MOST_CANDIDATES).map(profile);
  const dictionaries = columns.find(({ values }) =>
    values.some((cell) => cell[0] === '{' && dictionaryWeight(cell)),
  );
  if (dictionaries) return { weight: dictionaries.index, weightIsGuess: true };

  const isThird = goesByPlace && ends[0] + ends[1] === 1 && profile(2).holdsNumbers;
  if (isThird && (!profile(2).name || mayBeWeight(profile(2)))) {
    const doubt = doubtAbout(profile(2), profile(3));
    const advice = 'say --weight 3 if it is the weight, or --weight none to have every edge weigh 1';
    return { weight: 2, weightQuestion: doubt && `${fileName}: column 3 ${doubt}; ${advice}` };
  }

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
  for (const { name, values, index } of columns) {
    const isMeasure = roleOf(name) === 'measure';
    const cell = values.find((value) =>
      isMeasure ? /\d/.test(value) && !isNumeric(value) : isQuantity(value),
    );
    if (!cell) continue;
    const cause = `${name ? 'the column ' : ''}${label(index)} is not the weight, since ${shown(cell)} is not a number`;
    return { weightQuestion: `${fileName}: ${cause}; write bare numbers, or say --weight none` };
  }
  const numbers = columns.filter((it) => it.holdsNumbers && !tellsTime(it) && !isRowNumber(it));
  return numbers.length === 1 ? { weightWarning: passedOver(numbers[0].index) } : {};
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
  if (column.mayBeTimestamps || isRowNumber(column)) return false;
  const name = wordsOf(column.name).join(' ');
  const isRatio = / per /.test(name) || (column.kind === 'fraction' && /index$/.test(name));
  return isRatio || /^num(ber)?$/.test(name) || (role === 'none' && !NO_QUANTITY.test(name));
}

function tellsTime({ name, mayBeTimestamps, mayBeYears }: Profile): boolean {
  return mayBeTimestamps || mayBeYears || TIME_WORD.test(wordsOf(name).join(' '));
}

function isRowNumber({ index, kind, name, neverRepeats, isSorted }: Profile): boolean {
  return index === 0 && kind === 'integer' && (!name || (neverRepeats && isSorted));
}

/** For a name as lower-case words. Some are also joined to the word before them, as in `userid`, but not `paid`. */
const NO_QUANTITY =
  /(\b(no|nr|number)|(?<!pa|\bb)id|code|key|idx|index)$|type|kind|class|categ|\b(s?d?port|part|partition|bucket|season|year|month|(week)?day|hour|date|id|lat|latitude|lon|longitude|lng|x|y|zip)\b/;

/** A number with a unit, in brackets or after a measure's name: `5km`, `$5`, `50%`, `(5)`, `cost=5`, `{'km': 5}`. */
function isQuantity(cell: string): boolean {
  const key = /(\p{L}\w*)['"]?(?:=|: ?)-?\.?\d/u.exec(cell)?.[1];
  if (key !== undefined && /^[[{(]?['"]?\p{L}\w*['"]?[=:]/u.test(cell)) return roleOf(key) === 'measure';
  return /^([$€£¥] ?[\d.,]+|[\d.,]+ ?([%€]|k?m|mi|miles|min|ms|s|h|kg)|\([\d.]+\))$/.test(cell);
}

function doubtAbout(third: Profile, fourth: Profile): string | undefined {
  if (third.mayBeTimestamps) return 'looks like a time';
  const isSplit =
    third.kind === 'integer' &&
    fourth.kind === 'integer' &&
    (third.values.every((value) => value === '0') || fourth.values.some((value) => /^0\d/.test(value)));
  return isSplit ? 'may be half of a number with a decimal comma, which would need quotes' : undefined;
}
