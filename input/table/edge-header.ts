import { isDigits } from '../../shared/ids';
import type { ReadOptions } from '../options';
import { RowError, shown } from '../text/rows';
import { indexOfName, isColumnNumber, isColumnWord, namedEnds } from './column-names';
import { MOST_TITLE_ROWS, usualWidth, type SampleRow, type TableSample } from './dialect';
import { fieldsOf, isSameRow } from './fields';
import { isMissing } from './missing';
import { isNumeric } from './numbers';

/** What stands above a table's data. */
export interface Heading {
  names?: string[];
  /** The sampled rows of data. */
  body: SampleRow[];
  /** Where the data starts. */
  start: number;
  titles: SampleRow[];
}

export function headingAt(table: TableSample, index: number, isHeader: boolean): Heading {
  const titles = table.rows.slice(0, index);
  if (!isHeader) return { body: table.rows.slice(index), start: titles.at(-1)?.end ?? table.start, titles };
  // Database shells and Markdown underline the header.
  const below = table.rows[index + 1]?.text ?? '';
  const last = /^[-+:|,;\s]+$/.test(below) && below.includes('--') ? index + 1 : index;
  return {
    names: table.rows[index].fields,
    body: table.rows.slice(last + 1),
    start: table.rows[last].end,
    titles,
  };
}

/**
 * Tells titles, header and edges apart, or throws if the first row could be either. `firstPart` is given for the
 * later files of an input, which are read as its first was.
 */
export async function edgeHeading(
  table: TableSample,
  options: ReadOptions,
  firstPart?: { header?: string[] },
): Promise<Heading> {
  if (options.header === false) return headingAt(table, 0, false);
  const asked = [options.src, options.dst, options.weight].filter(
    (choice): choice is string => choice !== undefined && !isColumnNumber(choice),
  );
  const isKnown = (names: string[]) =>
    (firstPart?.header !== undefined && isSameRow(names, firstPart.header)) ||
    (asked.length > 0
      ? asked.every((name) => indexOfName(names, name) >= 0)
      : namedEnds(names) !== undefined);

  const known = knownHeaderIndex(table.rows, isKnown);
  if (known > 0) return headingAt(table, known, true);
  const commented = known < 0 && (await commentedHeader(table, isKnown));
  if (commented) return { ...headingAt(table, 0, false), names: commented };
  if (table.rows.length === 0) return headingAt(table, 0, false);

  const ends = [options.src ?? '1', options.dst ?? '2'].map((choice) => Number(choice) - 1);
  if (firstPart && known < 0 && !options.header)
    return { ...headingAt(table, 0, false), names: firstPart.header };
  const titles = known === 0 ? 0 : titleCount(table.rows, ends);
  if (options.header || asked.length > 0 || firstPart?.header) return headingAt(table, titles, true);

  const [first, ...rest] = table.rows.slice(titles);
  const others = rest.map((row) => row.fields).filter((fields) => !isSameRow(fields, first.fields));
  const verdict = judgeFirstRow(first.fields, others, namedEnds(first.fields) ?? ends);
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
  return headingAt(table, hasIntegerIds([first.fields, ...others], ends) ? titles : 0, false);
}

export function describeTitles({ titles }: Heading): string {
  return `${titles.length === 1 ? 'a title' : `${titles.length} title rows`} skipped`;
}

export function filledCount(fields: string[]): number {
  return fields.filter((field) => field !== '').length;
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
async function commentedHeader(table: TableSample, isKnown: (names: string[]) => boolean) {
  const comment = table.comments.at(-1);
  if (!comment || table.rows.length === 0) return undefined;
  const text = comment.text.replace(/^\s*[#%]+ */, '');
  const [names] = await fieldsOf([{ ...comment, text }], { ...table.dialect, quotes: 'none' });
  // In prose such as "edges from to", the words are not over their columns.
  const isProse =
    table.dialect.delimiter === ' ' && Math.min(...(namedEnds(names) ?? [0])) > 0 && !isColumnWord(names[0]);
  return names.length === usualWidth(table.rows) && isKnown(names) && !isProse ? names : undefined;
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

/** A stray word among integers should not change how a file is seen. */
export function areMostlyIntegers(ids: string[]): boolean {
  return ids.filter(isDigits).length > ids.length / 2;
}

export function hasIntegerIds(rows: string[][], ends: number[]): boolean {
  return areMostlyIntegers(rows.flatMap((fields) => ends.map((end) => fields[end] ?? '')));
}

/** Whether some column has a word at its top and only numbers below. */
export function hasWordOverNumbers(first: string[], others: string[][], skipped: number[]): boolean {
  return first.some((name, i) => {
    if (skipped.includes(i) || isMissing(name) || isNumeric(name)) return false;
    const values = others.map((fields) => fields[i] ?? '').filter((value) => !isMissing(value));
    return values.length > 0 && values.every(isNumeric);
  });
}

type Verdict = 'header' | 'edge' | 'doubtful edge' | 'unsure';

function judgeFirstRow(first: string[], others: string[][], ends: number[]): Verdict {
  const cells = ends.map((end) => first[end] ?? '');
  const idsOf = (fields: string[]) => ends.map((end) => fields[end] ?? '');
  const uses = new Map<string, number>();
  for (const id of others.flatMap(idsOf)) uses.set(id, (uses.get(id) ?? 0) + 1);
  const recurs = cells.some((cell) => uses.has(cell));
  const overNumbers = hasWordOverNumbers(first, others, ends);
  const overIntegers = hasIntegerIds(others, ends);
  const hasNumber = first.some(isNumeric);

  // user1 and user2 above user3 are vertices, whatever they sound like.
  const stem = (id: string) => id.replace(/\d+/g, '0');
  const stems = new Set([...uses.keys()].map(stem));
  const resemblesIds = recurs || cells.some((cell) => stems.has(stem(cell)));

  if (namedEnds(first)) {
    if (overNumbers || overIntegers) return 'header';
    return resemblesIds || hasNumber ? 'unsure' : 'header';
  }
  // The unnamed row numbers of pandas and R.
  if (
    first.length > 2 &&
    first[0] === '' &&
    others.length > 0 &&
    others.every((fields) => isDigits(fields[0]))
  ) {
    return 'header';
  }
  // pandas numbers the columns that have no names. Above number ids, that cannot be told from the edge 0 → 1.
  const numbersColumns = first.every((cell, i) => cell === String(i));
  if (numbersColumns && others.length > 0 && ![...uses.keys()].some(isNumeric)) return 'header';
  if (recurs || cells.some(isNumeric)) return 'edge';
  if (overNumbers && !hasNumber) return 'header';
  if (hasNumber || resemblesIds) return 'edge';
  // The names that Spark and R make up for columns that have none.
  if (others.length > 0 && /^(_c0 _c1|V1 V2|X1 X2)$/.test(cells.join(' '))) return 'header';
  const columnWords = cells.filter(isColumnWord).length;
  if (overIntegers)
    return columnWords > 0 || /^(u v|i j|v1 v2|n1 n2)$/i.test(cells.join(' ')) ? 'header' : 'unsure';
  if (columnWords > 0) return columnWords === 2 && others.length > 0 ? 'header' : 'unsure';

  // Names that never come again are odd in a file where the others do.
  const linked = others.filter((fields) => idsOf(fields).some((id) => uses.get(id)! > 1)).length;
  if (others.length >= 20 && linked === others.length) return 'unsure';
  return linked > others.length / 2 ? 'doubtful edge' : 'edge';
}
