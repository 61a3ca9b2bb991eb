import { RowError, type Dialect, type Row } from '../text/rows';
import { requoter } from './odd-quotes';
import { printedRow } from './printed-rows';

const SPACED_FIELD = {
  doubled: /"([^"]*(?:""[^"]*)*)"|[^ \t]+/g,
  backslash: /"([^"\\]*(?:\\[^][^"\\]*)*)"|[^ \t]+/g,
};

/** The fields of each row, without their quotes and the spaces around them. */
export async function fieldsOf(rows: Row[], dialect: Dialect): Promise<string[][]> {
  if (dialect.printed) return rows.map(({ text }) => printedRow(text)?.fields ?? [text.trim()]);
  if (dialect.oddQuotes) {
    const requoted = requoter(dialect.delimiter);
    return fieldsOf(
      rows.map((row) => ({ ...row, text: requoted(row.text) })),
      { ...dialect, oddQuotes: false },
    );
  }
  if (dialect.delimiter === ' ') return rows.map((row) => spacedFields(row.text, dialect));
  const isQuoted = (row: Row) => dialect.quotes !== 'none' && row.text.includes('"');
  const quoted = await quotedFields(rows.filter(isQuoted), dialect);
  let next = 0;
  return rows.map((row) =>
    isQuoted(row) ? quoted[next++] : row.text.split(dialect.delimiter).map((field) => field.trim()),
  );
}

/** csv-parse has no notion of a run of spaces as one delimiter. A lone `#` starts a comment after the fields. */
function spacedFields(text: string, { quotes }: Dialect): string[] {
  const fields: string[] = [];
  if (quotes === 'none' || !text.includes('"')) {
    for (const field of text.split(/[ \t]+/)) {
      if (field === '#') break;
      if (field.trim() !== '') fields.push(field.trim());
    }
    return fields;
  }
  for (const [field, inner] of text.matchAll(SPACED_FIELD[quotes])) {
    if (field === '#') break;
    if (inner !== undefined) fields.push(inner.replace(quotes === 'doubled' ? /"(")/g : /\\(["\\])/g, '$1'));
    else if (field.trim() !== '') fields.push(field.trim());
  }
  return fields;
}

async function quotedFields(rows: Row[], dialect: Dialect): Promise<string[][]> {
  if (rows.length === 0) return [];
  const { parse } = await import('csv-parse/sync');
  const options = {
    delimiter: dialect.delimiter,
    record_delimiter: '\n',
    escape: dialect.quotes === 'backslash' ? '\\' : '"',
    trim: true,
    relax_quotes: true,
    relax_column_count: true,
  };
  const parsed = (some: Row[]) => {
    try {
      const records: string[][] = parse(some.map((row) => `${row.text}\n`).join(''), options);
      return records.length === some.length ? records : undefined;
    } catch {
      return undefined;
    }
  };
  const records = parsed(rows);
  if (records) return records;
  const bad = rows.find((row) => !parsed([row])) ?? rows[0];
  throw new RowError(bad.offset, 'the quotes in this row do not pair up; write a quote inside quotes as ""');
}

export function isEmptyRow(fields: string[]): boolean {
  return fields.every((field) => field === '');
}

export function filledCount(fields: string[]): number {
  return fields.filter((field) => field !== '').length;
}

/** Letter case aside. */
export function isSameRow(a: string[], b: string[]): boolean {
  return a.length === b.length && a.every((field, i) => field.toLowerCase() === b[i].toLowerCase());
}

/** The row with further cells after its `width` own ones. */
export function withCells(fields: string[], width: number, cells: string[]): string[] {
  return cells.length === 0
    ? fields
    : [...Array.from({ length: width }, (_, i) => fields[i] ?? ''), ...cells];
}
