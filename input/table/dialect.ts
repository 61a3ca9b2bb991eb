import { isDigits } from '../../shared/ids';
import type { ReadOptions } from '../options';
import type { Sample } from '../text/blocks';
import { BadRow, PLAIN_LINES, RowError, lineEnd, rowsOf, type Dialect, type Row } from '../text/rows';
import { isDecoration, isRule } from './decoration';
import { arrowDirection } from './direction';
import { fieldsOf, isEmptyRow } from './fields';
import { isMissing } from './missing';
import { isNumeric } from './numbers';
import { hasOddQuotes } from './odd-quotes';
import { printedRow } from './printed-rows';

export const MOST_TITLE_ROWS = 10;
const JUDGED_ROWS = 200;

const DELIMITER_NAMES: Record<string, string> = {
  '\t': 'tab',
  ';': 'semicolon',
  '|': 'pipe',
  ',': 'comma',
  ' ': 'space',
};

export interface SampleRow extends Row {
  fields: string[];
  /** Where the rule below it ends, as database shells and Markdown draw one below a header. */
  underlineEnd?: number;
}

/** The start of a delimited file, taken apart. */
export interface TableSample {
  dialect: Dialect;
  /** The offset after a byte order mark and a `sep=` line. */
  start: number;
  /** Neither comments, nor decoration, nor empty. */
  rows: SampleRow[];
  /** The columns' names, where every row states them as in `src=1 dst=2`. */
  keys?: string[];
  /** Those before the first row. */
  comments: Row[];
  warnings: string[];
}

export function describeDialect({ delimiter, quotes, printed }: Dialect): string {
  if (printed) return 'printed records';
  const name = DELIMITER_NAMES[delimiter] ?? `"${delimiter}"`;
  return `${name}-separated${{ doubled: '', backslash: ' with \\" escapes', none: ' with quotes as text' }[quotes]}`;
}

/** Finds the delimiter and the way of quoting, unless the delimiter is given. */
export async function sampleTable(
  sample: Sample,
  options: ReadOptions,
  markedIds: boolean,
  given?: string,
): Promise<TableSample> {
  const [line, stated] = /^"?sep=([\t -~])"?[,;\t]*(?=[\r\n])/i.exec(
    sample.bytes.toString('latin1', 0, 200),
  ) ?? [''];
  const read = (delimiter: string, limit: number) =>
    readSample(sample, line.length, { delimiter, quotes: 'doubled', markedIds }, limit, options.skipBadRows);
  const readWhole = async (delimiter: string) => {
    const table = await read(delimiter, Infinity);
    const { dialect, rows } = table;
    if (
      options.format === 'csv' ||
      dialect.quotes !== 'doubled' ||
      !hasOddQuotes(rows.map((row) => row.fields))
    )
      return table;
    return parseSample(sample, line.length, { ...dialect, oddQuotes: true }, Infinity, options.skipBadRows);
  };
  // The commas in R's `[1,]` and `[,1]` separate nothing.
  const isFromR = /^ .*\r?\n *\[1,\] /.test(sample.bytes.toString('latin1', 0, 1000));
  const known = stated ?? given ?? (isFromR ? ' ' : undefined);
  if (known) return readWhole(known);
  const printed = options.format === 'csv' ? undefined : await printedTable(sample);
  if (printed) return printed;

  const candidates: Candidate[] = [];
  for (const delimiter of ['\t', ';', '|', ',', ' ']) {
    if (delimiter !== ' ' && !sample.bytes.includes(delimiter)) continue;
    const table = await read(delimiter, JUDGED_ROWS).catch((error) => {
      if (!(error instanceof RowError)) throw error;
      return undefined;
    });
    if (table) candidates.push(judge(table.rows, delimiter, true));
    // Broken quoting counts against a delimiter, but the user is best told of it by the right one.
    else
      candidates.push(judge(await unquotedRows(sample, line.length, delimiter, markedIds), delimiter, false));
  }
  const { delimiter, rival } = choose(candidates.slice(0, -1), candidates.at(-1)!);
  const table = await readWhole(delimiter);
  if (rival) {
    table.warnings.push(
      `its rows split evenly at "${delimiter}" and at "${rival}"; "${delimiter}" was taken. ` +
        `A first line of sep=${rival} picks the other`,
    );
  }
  return table;
}

async function printedTable(sample: Sample): Promise<TableSample | undefined> {
  const lines: string[] = [];
  for (const { text, isComment } of rowsOf(sample, PLAIN_LINES))
    if (!isComment && text.trim() !== '' && lines.push(text) === JUDGED_ROWS) break;
  const rows = lines.map(printedRow).filter((row) => row !== undefined);
  if (rows.length <= lines.length / 2) return undefined;
  // Where spaces set the arrow off, the usual reading does as well and is faster, unless the names have spaces too.
  const isSpaced = (line: string) =>
    arrowDirection(line.trim().split(/ +/)[1] ?? '') && !/[";:,(|]|\w=/.test(line);
  if (lines.every(isSpaced) && rows.every(({ fields }) => !/^\p{Lu}.* /u.test(fields[2]))) return undefined;
  const table = await parseSample(sample, 0, { ...PLAIN_LINES, delimiter: ',', printed: true }, Infinity);
  const { keys } = rows[0];
  const isKeyed = keys.every((key) => key !== undefined);
  // Where the keys differ from row to row or repeat within one, they are part of the ids, as in `uid=ann uid=bo`.
  if (isKeyed && (new Set(keys).size < keys.length || rows.some((row) => String(row.keys) !== String(keys))))
    return undefined;
  return { ...table, keys: isKeyed ? keys : undefined };
}

async function readSample(
  sample: Sample,
  skip: number,
  usual: Dialect,
  limit: number,
  skipsBadRows: boolean,
) {
  const ways: Dialect['quotes'][] = ['doubled'];
  if (sample.bytes.includes('\\"')) ways.push('backslash');
  // Tab-separated files often quote nothing, and have names such as "Weird Al" Yankovic.
  if (usual.delimiter === '\t') ways.push('none');
  let firstError: unknown;
  for (const quotes of ways) {
    try {
      return await parseSample(sample, skip, { ...usual, quotes }, limit);
    } catch (error) {
      firstError ??= error;
    }
  }
  // The delimiter is still chosen as if no row could be skipped.
  if (skipsBadRows && limit === Infinity) return parseSample(sample, skip, usual, limit, true);
  throw firstError;
}

async function unquotedRows(sample: Sample, skip: number, delimiter: string, markedIds: boolean) {
  return (await parseSample(sample, skip, { delimiter, quotes: 'none', markedIds }, JUDGED_ROWS)).rows;
}

async function parseSample(
  sample: Sample,
  skip: number,
  dialect: Dialect,
  limit: number,
  skipsBadRows = false,
): Promise<TableSample> {
  const found: Row[] = [];
  const comments: Row[] = [];
  for (let at = skip; at < sample.bytes.length && found.length < limit; at = lineEnd(sample.bytes, at)) {
    try {
      for (const row of rowsOf(sample, dialect, at)) {
        at = row.end - sample.offset;
        if (row.isComment) comments.push(row);
        else if (found.push(row) >= limit) break;
      }
      const unread = sample.bytes.toString('latin1', at).search(/\S/);
      if (!sample.isWholeFile || found.length >= limit || unread < 0) break;
      throw new BadRow(at + unread, 'a quote opens in this row and is never closed');
    } catch (error) {
      if (!(error instanceof RowError)) throw error;
      error.offset += sample.offset;
      if (!skipsBadRows) throw error;
    }
  }
  const fields = await fieldsOf(found, dialect);
  const rows = found
    .map((row, i) => ({ ...row, fields: fields[i], underlineEnd: underlineEndOf(found.slice(i + 1, i + 4)) }))
    .filter((row) => !isEmptyRow(row.fields) && !isDecoration(row.text));
  const leading = comments.filter((comment) => comment.offset < (rows[0]?.offset ?? Infinity));
  return { dialect, start: sample.offset + skip, rows, comments: leading, warnings: [] };
}

function underlineEndOf(below: Row[]): number | undefined {
  const data = below.findIndex((row) => !isDecoration(row.text));
  return below.slice(0, data < 0 ? undefined : data).findLast((row) => isRule(row.text))?.end;
}

interface Candidate {
  delimiter: string;
  rows: SampleRow[];
  /** It splits most rows, titles aside. */
  isPlausible: boolean;
  /** It splits every row into the same number of fields. */
  isEven: boolean;
  /** It is only ever a decimal comma, or a comma in prose. */
  isIncidental: boolean;
  hasIntegerIds: boolean;
  /** Compared from the left; more is better. */
  merits: number[];
}

function judge(rows: SampleRow[], delimiter: string, quotesPair: boolean): Candidate {
  const split = rows.filter((row) => row.fields.length > 1);
  const width = usualWidth(split);
  const even = split.filter((row) => row.fields.length === width).length;
  const titles = rows.indexOf(split[0]);
  const isPlausible =
    titles >= 0 &&
    titles <= MOST_TITLE_ROWS &&
    split.length >= (rows.length - titles) / 2 &&
    (split.length > 1 || titles <= 1) &&
    // A mark that only ends the rows separates nothing.
    (rows.length < 2 || split.some(({ fields }) => fields.slice(1).some((field) => field !== '')));
  const hasIntegerIds = split.length > 0 && afterFirst(split).every(startsWithIntegers);
  const isIncidental = delimiter === ',' && rows.every((row) => !/\D,\S|,[^\d ]/.test(row.text));
  const merits = [quotesPair, split.length, even, hasIntegerIds, delimiter === '\t', !isIncidental, width];
  const isEven = quotesPair && rows.length > 0 && even === rows.length;
  return { delimiter, rows, isPlausible, isEven, isIncidental, hasIntegerIds, merits: merits.map(Number) };
}

function choose(marks: Candidate[], spaces: Candidate): { delimiter: string; rival?: string } {
  const byMerit = (a: Candidate, b: Candidate) =>
    a.merits.map((merit, i) => b.merits[i] - merit).find((difference) => difference !== 0) ?? 0;
  const [best, second] = marks.filter((candidate) => candidate.isPlausible).sort(byMerit);
  if (!best || prefersSpaces(spaces, best)) return { delimiter: ' ' };
  const isClose = second?.isEven && !second.isIncidental && !best.hasIntegerIds && best.delimiter !== '\t';
  return { delimiter: best.delimiter, rival: isClose ? second.delimiter : undefined };
}

function prefersSpaces(spaces: Candidate, best: Candidate): boolean {
  // NetworkX ends each row with a dictionary, which has commas.
  if (spaces.rows.length > 0 && spaces.rows.every((row) => row.fields[2]?.startsWith('{'))) return true;
  if (!spaces.isEven) return false;
  if (best.rows.some((row) => row.fields.length < 2)) return true;
  // As in "1<tab>2 0.5" and "a b 0,5": the other reading would have a space in an id.
  const isWeighted = ({ fields }: SampleRow) =>
    fields.length === 3 && (isNumeric(fields[2]) || isMissing(fields[2]));
  const hasSpacedId = (row: SampleRow) => row.fields.slice(0, 2).some((field) => /[ \t]/.test(field));
  if (!afterFirst(spaces.rows).every(isWeighted) || !best.rows.some(hasSpacedId)) return false;
  return (
    spaces.hasIntegerIds ||
    spaces.rows.every((row) => !row.fields.slice(0, 2).join('').includes(best.delimiter) && best.isIncidental)
  );
}

/** The first row may be a header. */
function afterFirst(rows: SampleRow[]): SampleRow[] {
  return rows.length > 1 ? rows.slice(1) : rows;
}

function startsWithIntegers({ fields }: SampleRow): boolean {
  return isDigits(fields[0]) && isDigits(fields[1]);
}

/** The most common number of fields; of equally common ones, the one met last, since titles come first. */
export function usualWidth(rows: SampleRow[]): number {
  const counts = new Map<number, number>();
  let usual = 0;
  for (const { fields } of rows) {
    const count = (counts.get(fields.length) ?? 0) + 1;
    counts.set(fields.length, count);
    if (count >= (counts.get(usual) ?? 0)) usual = fields.length;
  }
  return usual;
}

/** Whether some row's second field starts as a comment does, which shows that ids may. */
export function showsMarkedIds(sample: Sample): boolean {
  if (!sample.bytes.includes('#') && !sample.bytes.includes('%')) return false;
  const markedSecondField = /^(?![#%][\s#%])[^,;|\t ]+(?:[,;|] *|[\t ]+)"?[#%](?!N\/A)[\p{L}\p{N}_]/u;
  return [...rowsOf(sample, PLAIN_LINES)].some((row) => markedSecondField.test(row.text));
}
