// Scores a table's first row as a header. Its words speak for that, and any likeness to the rows below against.
import { isColumnWord, namedEnds, namePairing } from '../column-names';
import { isNumeric } from '../numbers';
import { kindOf } from './profile';

export type FirstRowVerdict = 'header' | 'unsure' | 'doubtful edge' | 'edge';

const HEADER = 4;
const UNSURE = 2;

/** The row, those below it, and of both the cells where the ends are expected. */
interface FirstRow {
  first: string[];
  others: string[][];
  ends: number[];
  top: string[];
  ids: string[];
  /** How often each id occurs below. */
  uses: Map<string, number>;
  /** The row has a number, or an id that comes again. */
  hasData: boolean;
  isUnderlined: boolean;
}

const CLUES: Record<string, (row: FirstRow) => number> = {
  'its cells sound like names of columns': ({ first, top, others, ends }) => {
    if (namedEnds(first)) return 8;
    const words = top.filter(isColumnWord).length;
    if (others.length === 0) return words > 0 ? UNSURE : 0;
    // The names that Spark and R make up for columns that have none.
    if (/^(_c0 _c1|V1 V2|X1 X2)$/.test(top.join(' '))) return HEADER;
    return hasPairedNames(first) && !others.some(hasPairedNames) ? HEADER : (words * HEADER) / ends.length;
  },
  'a rule is drawn below it': ({ isUnderlined, others, first }) =>
    isUnderlined && others.length > 0 && !first.some(isNumeric) ? 10 : 0,
  'it looks like the rows below': ({ hasData, top, uses }) => {
    // user1 and user2 above user3 are vertices, whatever they sound like.
    const stem = (id: string) => id.replace(/\d+/g, '0');
    const stems = new Set([...uses.keys()].map(stem));
    return hasData || top.some((cell) => stems.has(stem(cell))) ? -6 : 0;
  },
  'it has words above numbers': ({ first, others, ends, top, ids, uses, hasData }) => {
    const elsewhere = hasWordOverNumbers(first, others, ends);
    const recurs = top.some((cell) => uses.has(cell));
    if (elsewhere && !recurs && !first.some(isNumeric)) return 10;
    if (areMostlyIntegers(ids)) return /^(u v|i j|v1 v2|n1 n2)$/i.test(top.join(' ')) ? HEADER : UNSURE;
    if (elsewhere) return UNSURE;
    if (hasData) return 0;
    // One end only, as a key or a time.
    if (others.length < 2 || !hasWordOverNumbers(first, others, [])) return 0;
    return first.length > 2 ? HEADER : UNSURE;
  },
  'it stands above the unnamed row numbers of pandas or R': ({ first, others }) =>
    first.length > 2 && first[0] === '' && others.length > 0 && others.every(([cell]) => /^\d+$/.test(cell))
      ? 10
      : 0,
  'it labels the columns of a matrix': ({ first, others }) =>
    first[0] === '' && others.length > 1 && others.every(([label], i) => label === first[i + 1]) ? 10 : 0,
  'it numbers the columns, as pandas does': ({ first, others, ids, uses }) => {
    if (others.length === 0 || !numbersColumns(first)) return 0;
    if (!ids.some(isNumeric)) return 10;
    // Above number ids it could also be the edge 0 → 1, unless no other id is near, or no other weight is whole.
    const isFar = !uses.has('0') && !uses.has('1') && ids.every((id) => Number(id) >= 100);
    const isOnlyWhole =
      first.length === 3 && !uses.has('0') && others.every(([, , weight = '']) => weight.includes('.'));
    return others.length > 1 && (isFar || isOnlyWhole) ? 6 : 0;
  },
  'its ids are odd ones: they alone never come again, or they alone are no codes': (row) => {
    const { others, ids, top } = row;
    if (row.hasData || areMostlyIntegers(ids)) return 0;
    const isCode = (id: string) => /[\d@]/.test(id);
    const areNoCodes = others.length > 2 && ids.every(isCode) && !top.some(isCode);
    const areAlone = others.length >= 20 && linkedRows(row) === others.length && !top.some(isColumnWord);
    return areNoCodes || areAlone ? UNSURE : 0;
  },
};

export function judgeFirstRow(
  first: string[],
  others: string[][],
  ends: number[],
  isUnderlined: boolean,
): FirstRowVerdict {
  const top = ends.map((end) => first[end] ?? '');
  const ids = others.flatMap((fields) => ends.map((end) => fields[end] ?? ''));
  const uses = new Map<string, number>();
  for (const id of ids) uses.set(id, (uses.get(id) ?? 0) + 1);
  const hasData =
    first.some((cell) => isNumeric(cell) || kindOf(cell) === 'time') || top.some((cell) => uses.has(cell));
  const row = { first, others, ends, top, ids, uses, hasData, isUnderlined };

  const score = Object.values(CLUES).reduce((sum, clue) => sum + clue(row), 0);
  if (score >= UNSURE) return score >= HEADER ? 'header' : 'unsure';
  const isAlone = score >= 0 && linkedRows(row) > others.length / 2;
  return isAlone || mayNumberColumns(row) ? 'doubtful edge' : 'edge';
}

/** Rows with an id that another row has too. It counts only where the first row has none. */
function linkedRows({ others, ends, uses, hasData, ids }: FirstRow): number {
  if (hasData || areMostlyIntegers(ids)) return 0;
  return others.filter((fields) => ends.some((end) => uses.get(fields[end] ?? '')! > 1)).length;
}

function numbersColumns(first: string[]): boolean {
  return first.every((cell, i) => cell === String(i));
}

/** A list that starts with the edge 0 → 1 is usually in order, or uses the vertex 0 again. */
function mayNumberColumns({ first, others, uses }: FirstRow): boolean {
  const isInOrder = others.every(([id], i) => Number(id) >= Number(others[i - 1]?.[0] ?? 0));
  return numbersColumns(first) && !uses.has('0') && !isInOrder;
}

function hasPairedNames(fields: string[]): boolean {
  const names = fields.slice(0, 8).filter((name) => /^\D{3}/.test(name));
  // One word twice is a loop, unless it is a word for a column.
  const arePaired = (a: string, b: string) => (a === b ? isColumnWord(a) : namePairing(a, b) !== 'none');
  return names.some((a, i) => names.slice(i + 1).some((b) => arePaired(a, b)));
}

/** A stray word among integers should not change how a file is seen. */
export function areMostlyIntegers(ids: string[]): boolean {
  return ids.filter((id) => /^[-+]?\d+(\.0+|e\+\d+)?$/.test(id)).length > ids.length / 2;
}

/** Whether some column has a word at its top, and only numbers or times below. */
export function hasWordOverNumbers(first: string[], others: string[][], skipped: number[]): boolean {
  return first.some((name, i) => {
    if (skipped.includes(i) || kindOf(name) !== 'text') return false;
    const kinds = new Set(others.map((fields) => kindOf(fields[i] ?? '')));
    kinds.delete('empty');
    return kinds.size > 0 && !kinds.has('text');
  });
}
