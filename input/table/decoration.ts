/** As under a header or around a box. */
const RULE = /^(?=[-=+:|,;\s\u2500-\u257f]+$).*(--|==|──|══)/;

const FENCE = /^(`{3,}|~{3,}) ?[\w-]*$/;

/** Lines that frame a table where a program prints it for people. */
const DECORATIONS = [
  FENCE,
  RULE,
  // DuckDB and Polars give the columns' types a row.
  /^([│┆] *(varchar|str|cat|u?int\d+|[iuf]\d\d?|double|float|bool(ean)?|date|timestamp|uuid|decimal\S*) *)+│$/,
  /^shape: \(\d+, \d+\)$/,
  /^\[\d+ rows x \d+ columns\]$/,
  // psql, SQL Server, MySQL and Oracle count the rows, and time the query.
  /^\(\d+ (rows?|Zeilen?|lignes?|filas?|行记录|row\(s\))( affected)?\)$/,
  /^\d+ (rows?|record\(s\)) (in set|selected|returned|affected)\b.*$/,
  /^\d+ (rows|records|edges)$/,
  /^(Time|Elapsed|Completion time): \d.*$/,
];

const DECORATION = new RegExp(DECORATIONS.map(({ source }) => source).join('|'));

export function isDecoration(line: string): boolean {
  return DECORATION.test(line.trim());
}

/** The offsets of the two Markdown fences around a table, if a text has just those. */
export function fencesOf(bytes: Buffer): [opening: number, closing: number] | undefined {
  if (!bytes.includes('```')) return undefined;
  const fences = [...bytes.toString('latin1').matchAll(new RegExp(FENCE.source, 'gm'))];
  return fences.length === 2 ? [fences[0].index, fences[1].index] : undefined;
}

export function isRule(line: string): boolean {
  return RULE.test(line);
}

const TOTALS = 'total totals subtotal sum summe gesamt 合计 总计'.split(' ');
const COUNTS = 'count rows records edges trailer generated exported elapsed'.split(' ');
const NOTES = 'source note notes'.split(' ');

/** The first cells of the rows that `isFooter` knows. */
export const FOOTER_WORDS = ['grand total', ...TOTALS, ...COUNTS]
  .flatMap((word) => [word, `${word}:`])
  .concat(NOTES.map((word) => `${word}:`));

/** A row with a page's number has one of these at an end, where `%` is a number. */
export const PAGE_WORDS = ['page', 'page % of %', 'of %'];

/** A row below a report that has as many columns as its edges: `Total,,35`, `Count 2`, `Page 1,of 2` or `Source: Eurostat`. */
export function isFooter([first, ...rest]: string[]): boolean {
  if (hasPageNumber([first, ...rest])) return true;
  if (!FOOTER_WORDS.includes(first.toLowerCase())) return false;
  // A rolled-up report says so in each of its columns, as in `Total,All,35`.
  const isTotal = (cell: string) => rest.length > 1 && /^(all|(grand )?total)$/i.test(cell);
  return (
    first.endsWith(':') ||
    rest.every((cell) => /^$|^[-+$€£]?\d[-\d.,:/ ]*[s%€]?$|:$/.test(cell) || isTotal(cell))
  );
}

function hasPageNumber(fields: string[]): boolean {
  if (!fields.slice(0, 2).some((cell) => /^page\b/i.test(cell))) return false;
  const isWholeRow = /^page \d+( of \d+)?$/i.test(fields.filter(Boolean).join(' '));
  return isWholeRow || fields.slice(0, 2).some((cell) => /^page \d+ of \d+$/i.test(cell));
}

const TYPE =
  /^<?(string|str|text|varchar(\(\d+\))?|chr|fct|object|(u|big|small)?int(eger|\d+)?|long|float\d*|double|dbl|numeric|number|bool(ean)?|date(time)?|timestamp|uuid)>?$/i;

/** The row below the header in which ClickHouse, Orange and R give the columns' types. */
export function namesTypes(fields: string[]): boolean {
  return fields.length > 1 && fields.every((field) => TYPE.test(field));
}

/** What a program prints in the place of the rows that it does not show. */
export const ELLIPSES = ['…', '·', '⋮'];
