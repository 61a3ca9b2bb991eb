import type { ReadOptions } from '../options';
import { RowError, shown } from '../text/rows';
import { indexOfName, isColumnNumber, isColumnWord, namedEnds, namePairing, roleOf } from './column-names';
import { namesTypes } from './decoration';
import { MOST_TITLE_ROWS, usualWidth, type SampleRow, type TableSample } from './dialect';
import { areMostlyIntegers, judgeFirstRow, type FirstRowVerdict } from './evidence/first-row';
import { fieldsOf, filledCount, isSameRow } from './fields';
import { isNumeric } from './numbers';

/** What stands above a table's data. */
export interface Heading {
  names?: string[];
  /** The sampled rows of data. */
  body: SampleRow[];
  /** Where the data starts. */
  start: number;
  titles: SampleRow[];
  /** There is no header, or only a comment that may be one, so the third column is the weight by custom. */
  weightGoesByPlace?: boolean;
}

export function headingAt(table: TableSample, index: number, isHeader: boolean): Heading {
  const titles = table.rows.slice(0, index);
  if (!isHeader) return { body: table.rows.slice(index), start: titles.at(-1)?.end ?? table.start, titles };
  const { fields, end, underlineEnd } = table.rows[index];
  const body = table.rows.slice(index + 1);
  if (isSubheading(body))
    return { names: fields, body: body.slice(1), start: body[0].underlineEnd ?? body[0].end, titles };
  return { names: fields, body, start: underlineEnd ?? end, titles };
}

/** A second row of the header, with the columns' types or their longer names. None of its words is an id below. */
function isSubheading([first, ...rest]: SampleRow[]): boolean {
  if (rest.length === 0) return false;
  const { fields } = first;
  const areLongNames = namedEnds(fields) && fields.every((field) => / /.test(field) && isColumnWord(field));
  // In a graph of types, such as their conversions, other rows have them too.
  const isAlone = () =>
    !rest.some((row) => row.fields.some((cell) => fields.includes(cell)) || namesTypes(row.fields));
  return Boolean(namesTypes(fields) || areLongNames) && isAlone();
}

/**
 * Tells titles, header and edges apart, or throws if the first row could be either. `firstPart` is given for the
 * later files of an input, which are read as its first was.
 */
export async function edgeHeading(
  table: TableSample,
  options: ReadOptions,
  firstPart?: { header?: string[] },
  inFolders: string[] = [],
): Promise<Heading> {
  if (table.keys) return { ...headingAt(table, 0, false), names: table.keys };
  if (options.header === false) return headingAt(table, 0, false);
  alignFirstRow(table);
  const asked = [options.src, options.dst, options.weight].filter(
    (choice): choice is string => choice !== undefined && !isColumnNumber(choice),
  );
  const isKnown = (names: string[]) =>
    (firstPart?.header !== undefined && isSameRow(names, firstPart.header)) ||
    (asked.length > 0
      ? asked.every((name) => indexOfName(names, name) >= 0)
      : namedEnds([...names, ...inFolders]) !== undefined && (inFolders.length < 2 || !namedEnds(inFolders)));

  const known = knownHeaderIndex(table.rows, isKnown);
  if (known > 0) return headingAt(table, known, true);
  const commented = known < 0 ? await commentedNames(table) : undefined;
  if (commented && isKnown(commented)) return { ...headingAt(table, 0, false), names: commented };
  if (table.rows.length === 0) return headingAt(table, 0, false);

  const ends = [options.src ?? '1', options.dst ?? '2'].map((choice) => Number(choice) - 1);
  // A later file may have no header, or one of its own.
  if (firstPart && known < 0 && !options.header && verdictOn(table.rows, ends) !== 'header')
    return { ...headingAt(table, 0, false), names: firstPart.header };
  const titles = known === 0 ? 0 : titleCount(table.rows, ends);
  if (options.header || asked.length > 0 || firstPart?.header) {
    const heading = headingAt(table, titles, true);
    // A row of counts stands where a header would, but names no columns.
    const isCounts = heading.names!.every((name, i) => /^\d+$/.test(name) && (i > 0 || name !== '0'));
    return isCounts && !firstPart?.header
      ? { ...heading, names: undefined, titles: table.rows.slice(0, titles + 1) }
      : heading;
  }

  const rows = table.rows.slice(titles);
  const [first] = rows;
  const verdict = verdictOn(rows, ends);
  if (verdict !== 'header' && commented && soundsLikeHeader(commented, table))
    return { ...headingAt(table, 0, false), names: commented, weightGoesByPlace: true };
  if (verdict === 'unsure') {
    throw new RowError(
      first.offset,
      `${shown(first.text)} could be a header or an edge; say --header or --no-header`,
    );
  }
  if (verdict === 'doubtful edge') {
    table.warnings.push(
      `its first row, ${shown(first.text)}, was read as an edge; if it is a header, say --header`,
    );
  }
  if (verdict === 'header') return headingAt(table, titles, true);
  // Above rows of names, a short row may as well be a broken edge. Read as one, it is reported.
  return headingAt(
    table,
    hasIntegerIds(
      rows.map(({ fields }) => fields),
      ends,
    )
      ? titles
      : 0,
    false,
  );
}

/**
 * R and pandas leave their column of row numbers out of the header, Jira doubles the header's pipes, and programmers
 * put `//` before one.
 */
function alignFirstRow({ rows }: TableSample): void {
  const [first, ...rest] = rows;
  const isJira = /^\|\|.+\|\|\s*$/.test(first.text) && first.fields.length > usualWidth(rest);
  if (isJira || rest[0]?.fields[0] === '[1,]') {
    first.fields = isJira ? first.text.split('||').map((name) => name.trim()) : ['', ...first.fields];
    // These marks set a header off as clearly as a rule below it.
    first.underlineEnd ??= first.end;
    return;
  }
  const surplus = first.fields.length - usualWidth(rest);
  const names = surplus === 1 && /^(\/\/|--|;)$/.test(first.fields[0]) ? first.fields.slice(1) : first.fields;
  const namesEnds =
    namedEnds(names) || namePairing(names[0], names[1] ?? '') !== 'none' || names.every(isColumnWord);
  if (rest.length === 0 || names.length < 2 || !namesEnds) return;
  const start = Number(rest[0].fields[0]);
  const areNumbered = start <= 1 && rest.every(({ fields }, i) => fields[0] === String(start + i));
  first.fields = surplus === -1 && areNumbered ? ['', ...names] : names;
}

function verdictOn([first, ...rest]: SampleRow[], ends: number[]): FirstRowVerdict {
  const others = rest.map((row) => row.fields).filter((fields) => !isSameRow(fields, first.fields));
  // A column given by name has no place yet.
  const places = namedEnds(first.fields) ?? (ends.some(Number.isNaN) ? [0, 1] : ends);
  return judgeFirstRow(first.fields, others, places, first.underlineEnd !== undefined);
}

export function describeTitles({ titles }: Heading): string {
  return `${titles.length === 1 ? 'a title' : `${titles.length} title rows`} skipped`;
}

/** The row with known names, provided that those above it are not edges. */
function knownHeaderIndex(rows: SampleRow[], isKnown: (names: string[]) => boolean): number {
  const width = usualWidth(rows);
  const top = rows.slice(0, MOST_TITLE_ROWS + 1);
  const index = top.findIndex(({ fields }) => fields.length === width && isKnown(fields));
  if (index > 0) {
    const below = new Set(rows.slice(index).flatMap((row) => row.fields));
    const isTitle = ({ fields }: SampleRow) =>
      fields.length !== width ||
      filledCount(fields) < 2 ||
      (!isNumeric(fields[0]) && fields.every((field) => field === '' || !below.has(field)));
    if (top.slice(0, index).every(isTitle)) return index;
  }
  return rows.length > 0 && isKnown(rows[0].fields) ? 0 : -1;
}

/** SNAP and NumPy write the header as the last comment. */
async function commentedNames({ comments, rows, dialect }: TableSample): Promise<string[] | undefined> {
  for (const comment of rows.length === 0 ? [] : comments.slice(-MOST_TITLE_ROWS).reverse()) {
    const text = comment.text.replace(/^\s*[#%]+ *((columns|fields|format): *)?/i, '');
    const quotes = /^("[^"]*"[^"]?)+$/.test(text) ? 'doubled' : 'none';
    const [names] = await fieldsOf([{ ...comment, text }], { ...dialect, quotes });
    // In prose such as "edges from to", the words are not over their columns.
    const isProse =
      dialect.delimiter === ' ' &&
      Math.min(...(namedEnds(names) ?? [0])) > 0 &&
      !isColumnWord(names[0]) &&
      roleOf(names[0]) === 'none';
    if (names.length === usualWidth(rows) && !isProse) return names;
    if (/\p{L}/u.test(text)) return undefined;
  }
  return undefined;
}

/** Any comment has words, so those of a header must be the names of ends, or be separated as the columns are. */
function soundsLikeHeader(names: string[], { dialect, rows }: TableSample): boolean {
  const seen = new Set(rows.flatMap(({ fields }) => fields));
  if (names.some((name) => name === '' || isNumeric(name) || seen.has(name))) return false;
  const namesEnds = names.some((name, i) => i > 0 && namePairing(names[i - 1], name) !== 'none');
  const isTabular = dialect.delimiter !== ' ' && names.length > 2 && !names.join().includes(' ');
  // Prose has no words such as ticket_id.
  const isCode = names.slice(2).some((name) => /^\w+(_id|_ID|Id)$/.test(name));
  return namesEnds || isTabular || isCode || names.slice(0, 2).every(isColumnWord);
}

function titleCount(rows: SampleRow[], ends: number[]): number {
  const width = usualWidth(rows);
  const overIntegers = hasIntegerIds(
    rows.slice(1).map((row) => row.fields),
    ends,
  );
  const isTitle = ({ fields }: SampleRow) =>
    !isNumeric(fields.find((field) => field !== '')!) &&
    (filledCount(fields) < 2 || (overIntegers && fields.length !== width));
  return Math.max(
    0,
    rows.slice(0, MOST_TITLE_ROWS + 1).findIndex((row) => !isTitle(row)),
  );
}

export function hasIntegerIds(rows: string[][], ends: number[]): boolean {
  return areMostlyIntegers(rows.flatMap((fields) => ends.map((end) => fields[end] ?? '')));
}
