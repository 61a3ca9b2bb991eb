import type { VertexId } from '../../shared/ids';

/** How R, pandas, spreadsheets and databases write that there is no value. */
const NO_VALUE = ['', ...'na n/a #n/a <na> nan null (null) <null> none \\n -'.split(' ')];

/** In the place of an id, so do these words, and the errors of a spreadsheet's formulas. */
export const MISSING_IDS = [
  ...NO_VALUE,
  ...'nil <nil> undef undefined unknown (unknown) missing n.a. (blank) (empty) (none) [null] 无 未知'.split(
    ' ',
  ),
  ' ',
  ...'? . ... -- – — #name? #div/0! #null! #num! #ref! #value!'.split(' '),
];

const LONGEST = Math.max(...MISSING_IDS.map((word) => word.length));

function isAmong(words: string[]): (cell: string) => boolean {
  const set = new Set(words);
  return (cell) => cell.length <= LONGEST && set.has(cell.toLowerCase());
}

export const isMissing = isAmong(NO_VALUE);
const soundsMissing = isAmong(MISSING_IDS);

/** Written as names are, Na, Nan and Nil are names. */
export function isMissingId(id: VertexId): boolean {
  return typeof id === 'string' && soundsMissing(id) && id !== 'Na' && id !== 'Nan' && id !== 'Nil';
}
