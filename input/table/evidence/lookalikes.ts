// Text that splits into columns without a fault, though it is no table of edges.
import { isDigits } from '../../../shared/ids';
import type { SampleRow } from '../dialect';
import { arrowDirection } from '../direction';
import { isNumeric } from '../numbers';
import { isFragment } from '../printed-rows';
import { RowError, type Dialect } from '../../text/rows';
import { hasColonLists, hasListCells, hasOnlyNeighbours, widthsOfLists } from './lists';

type Rows = string[][];

interface Lookalike {
  matches(rows: Rows, dialect: Dialect): boolean;
  /** What rules it out: a header, or the user's word on whether there is one. */
  unless?: 'header' | 'told';
  message: string;
}

const MANY_ROWS = 900;

const LOOKALIKES: Lookalike[] = [
  {
    matches: startsWithCounts,
    unless: 'told',
    message:
      'this row may count the vertices and edges; say --header if it does, and --no-header if it is an edge',
  },
  {
    // Any other mix of widths is reported at its line.
    matches: (rows, { delimiter }) =>
      delimiter === ' ' && [2, 3].every((width) => widthsOfLists(rows).has(width)),
    unless: 'header',
    message:
      'some rows have 2 columns and some 3; say --input-format adjacency if they are lists of neighbours, ' +
      'or --input-format csv if they are edges and some have no weight',
  },
  {
    matches: hasListCells,
    message:
      'the second column holds several ids in a cell; ' +
      'say --input-format adjacency if they are all neighbours, and --input-format csv if each cell is one id',
  },
  {
    matches: hasColonLists,
    unless: 'header',
    message:
      'each row may be a vertex, a colon and its neighbours; ' +
      'say --input-format adjacency if it is, and --input-format csv if the colon is part of an id',
  },
  {
    matches: hasOnlyNeighbours,
    unless: 'header',
    message:
      'every column holds the same names; ' +
      'say --input-format adjacency if the rows are lists of neighbours, and --input-format csv if each is one edge',
  },
  {
    matches: hasFragments,
    message:
      'its ids would be fragments, with half of a bracket, an arrow or a weight attached; ' +
      'write one edge a row with a column for each end, or say --input-format csv if those are the ids',
  },
  {
    matches: hasNamesWithSpaces,
    unless: 'header',
    message:
      'the names may have spaces in them, and spaces also separate the columns; ' +
      'quote the names or put a tab between them, or say --src 1 --dst 2 if each word is a column',
  },
];

/** Stops at rows that would read as a valid edge list, but probably as the wrong graph. */
export function refuseLookalikes(
  body: SampleRow[],
  dialect: Dialect,
  hasHeader: boolean,
  wasTold: boolean,
): void {
  const rows = body.map((row) => row.fields);
  const applies = ({ matches, unless }: Lookalike) =>
    !(unless && (hasHeader || (unless === 'told' && wasTold))) && matches(rows, dialect);
  const found = rows.length > 0 && LOOKALIKES.find(applies);
  if (found) throw new RowError(body[0].offset, found.message);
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

/** `((1,2),5)`, `1 [2, 3]`, `1 2:0.5`, or several edges in a row, as in `a -> b -> c` and `1-2,2-3,3-4`. */
function hasFragments(rows: Rows): boolean {
  const isBroken = ([src, dst = '', third = '', fourth = '']: string[]) =>
    (arrowDirection(dst) && arrowDirection(fourth)) ||
    (rows.length === 1 && [src, dst].every((cell) => /^\d+-\d+$|^\w+->\w+$/.test(cell))) ||
    isFragment(src) ||
    (isFragment(dst) && isFragment(third)) ||
    (isDigits(src) && /^\d+(:\d+\.\d+|:\d+[,; ]\d+:.*|\([\d.]+\))$/.test(dst));
  return rows.filter(isBroken).length > rows.length / 2;
}

const STARTS_A_NAME =
  /^(New|San|Santa|Santo|São|Sao|Saint|St\.?|Los|Las|La|Le|El|Al|De|Van|Von|Fort|Port|Cape|Mount|Lake|North|South|East|West|United|Hong|Buenos|Rio|Kuala|Tel|Abu|Costa|Sri|Dr\.?|Mrs?\.?|Ms\.?|Sir|The|new|san|los|las)$/;

/** `Oslo New York` and `Ann Lee Bob Ray`, but not `Ann Bob Friend`. */
function hasNamesWithSpaces(rows: Rows, { delimiter }: Dialect): boolean {
  const names = rows.map((fields) => fields.filter((field) => !isNumeric(field)));
  if (delimiter !== ' ' || names.some((words) => words.length < 3 || words.slice(0, 3).join().includes(' ')))
    return false;
  const sources = new Set(names.map(([first]) => first));
  const isCapitalised = (word: string) => /^\p{Lu}\p{Ll}/u.test(word);
  if (names.some(([, second]) => sources.has(second) && !STARTS_A_NAME.test(second))) return false;
  if (names.every(([, second, third]) => isCapitalised(second) && !isCapitalised(third))) return false;
  if (names.some((words) => words.slice(0, 2).some((word) => STARTS_A_NAME.test(word)))) return true;
  const firstTwo = new Set(names.map((words) => words.slice(0, 2).join(' ')));
  if (names.some((words) => firstTwo.has(words.slice(-2).join(' ')))) return true;
  if (names.length < 2 || !names.every((words) => words.every(isCapitalised))) return false;
  // The second word is half of a name if it always comes with the same first word, or the same third.
  const distinct = (...columns: number[]) =>
    new Set(names.map((words) => columns.map((i) => words[i]).join(' '))).size;
  const isBound =
    distinct(1) === distinct(0, 1) || (distinct(1) === distinct(1, 2) && distinct(2) === distinct(1));
  const isLabelled = distinct(2) <= names.length / 2 && distinct(2) < distinct(1) && names[0].length === 3;
  return isBound && !isLabelled;
}
