import { isDigits } from '../../../shared/ids';
import type { SampleRow } from '../table/dialect';
import { isNumeric } from '../table/numbers';
import { RowError } from '../text/rows';

type Rows = string[][];

const LOOKALIKES: [matches: (rows: Rows) => boolean, message: string][] = [
  [
    numbersItsEdges,
    'the first column counts the rows, so it may number the edges; ' +
      'say --src 2 --dst 3 (and --weight 4) if it does, and --src 1 --dst 2 if not',
  ],
  [
    startsWithCounts,
    'this row alone has no weight, so it may count the vertices and edges; ' +
      'start it with "# " if it does, and say --input-format csv if it is an edge',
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

function startsWithCounts([first, ...rest]: Rows): boolean {
  if (rest.length < 2 || first.length !== 2 || !first.every(isDigits)) return false;
  return Number(first[1]) >= rest.length && rest.every((fields) => fields.length === 3);
}

function isSquareMatrix(rows: Rows): boolean {
  const fits = (fields: string[], i: number) => fields.length === rows.length && Number(fields[i]) === 0;
  return rows.length >= 4 && rows.every(fits);
}
