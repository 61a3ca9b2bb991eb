import { isDigits } from '../../shared/ids';
import type { SampleRow } from '../table/dialect';
import { isNumeric } from '../table/numbers';
import { RowError } from '../text/rows';

type Rows = string[][];

const MANY_ROWS = 900;

const LOOKALIKES: [matches: (rows: Rows) => boolean, message: string][] = [
  [
    numbersItsEdges,
    'the first column counts the rows, so it may number the edges; ' +
      'say --src 2 --dst 3 (and --weight 4) if it does, and --src 1 --dst 2 if not',
  ],
  [
    startsWithCounts,
    'this row may count the vertices and edges; ' +
      'start it with "# " if it does, and say --input-format csv if it is an edge',
  ],
  [
    hasRelationBetweenEnds,
    'the second column may stand between the ends, as an arrow or a relation does; ' +
      'say --src 1 --dst 3 if it does, and --src 1 --dst 2 if not',
  ],
  [
    hasListsOfNumbers,
    'the second column holds several numbers in a cell; ' +
      'say --input-format adjacency if they are all neighbours, and --input-format csv if each cell is one id',
  ],
  [
    areTuples,
    'each row is in brackets, which would become part of its ids; ' +
      'remove them, or say --input-format csv if they belong to the ids',
  ],
  [
    isSquareMatrix,
    'the rows look like an adjacency matrix, which cannot be read; ' +
      'write one edge a row, or say --input-format csv if they are edges',
  ],
];

/** Stops at rows with no header that would read as a valid edge list, but probably as the wrong graph. */
export function refuseLookalikes(body: SampleRow[]): void {
  const rows = body.map((row) => row.fields);
  const message = LOOKALIKES.find(([matches]) => matches(rows))?.[1];
  if (message) throw new RowError(body[0].offset, message);
}

/** As road networks often do. */
function numbersItsEdges(rows: Rows): boolean {
  const first = Number(rows[0]?.[0]);
  const areEnds = (a: string, b: string) => (isDigits(a) ? isDigits(b) : !isNumeric(b));
  const isNumbered = (fields: string[], i: number) =>
    fields.length >= 4 && fields[0] === String(first + i) && areEnds(fields[1], fields[2]);
  return rows.length >= 5 && first <= 1 && rows.every(isNumbered);
}

/** "vertices edges", or the "rows columns entries" of a matrix that has lost its banner. */
function startsWithCounts([first, ...rest]: Rows): boolean {
  if (rest.length < 2 || !first.every(isDigits)) return false;
  const [vertices, edges] = [Number(first[0]), Number(first.at(-1))];
  if (first.length === 2 && rest.every((fields) => fields.length === 3)) return edges >= rest.length;
  const hasShape = first.length === 2 || (first.length === 3 && first[0] === first[1]);
  // Only the start of a long file is seen, so its rows cannot be counted.
  const countsRows = edges === rest.length || (rest.length >= MANY_ROWS && edges >= 2 * vertices);
  const isInRange = (fields: string[]) => Number(fields[0]) <= vertices && Number(fields[1]) <= vertices;
  return hasShape && rest.length >= 3 && countsRows && rest.every(isInRange);
}

/** `a -> b`, or triples: the third column shares ids with the first, and the second with neither. */
function hasRelationBetweenEnds(rows: Rows): boolean {
  if (rows.length === 0 || rows.some((fields) => fields.length < 3 || isNumeric(fields[1]))) return false;
  const [firsts, seconds, thirds] = [0, 1, 2].map((i) => new Set(rows.map((fields) => fields[i])));
  if ([...seconds].every((cell) => /^(<?[-=]+>?|→)$/.test(cell))) return true;
  // Ratings also share numbers with the ids of users, but are fewer than the things rated.
  const mayBeWeights = [...thirds].every(isNumeric) && thirds.size <= Math.max(seconds.size, 10);
  return (
    !mayBeWeights &&
    [...thirds].some((id) => firsts.has(id)) &&
    ![...seconds].some((cell) => firsts.has(cell) || thirds.has(cell))
  );
}

/** Hadoop's adjacency lists: a tab after the vertex, then its neighbours. */
function hasListsOfNumbers(rows: Rows): boolean {
  return rows.every(([id]) => isDigits(id)) && rows.some(([, cell = '']) => /^\d+([ ,]+\d+)+$/.test(cell));
}

/** As Spark and Python print pairs. */
function areTuples(rows: Rows): boolean {
  const isTuple = (fields: string[]) => /^\([^)]*$/.test(fields[0]) && fields.at(-1)!.endsWith(')');
  return rows.length > 0 && rows.every(isTuple);
}

function isSquareMatrix(rows: Rows): boolean {
  const fits = (fields: string[], i: number) => fields.length === rows.length && Number(fields[i]) === 0;
  return rows.length >= 4 && rows.every(fits);
}
