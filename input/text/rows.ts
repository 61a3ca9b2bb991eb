export const TAB = 0x09;
export const LF = 0x0a;
export const CR = 0x0d;
export const SPACE = 0x20;
export const QUOTE = 0x22;
export const HASH = 0x23;
export const PERCENT = 0x25;
export const BACKSLASH = 0x5c;

export const LONGEST_ROW_BYTES = 16 << 20;
/** The limit for a quoted field with line breaks in it, and so how far a share looks back for an open quote. */
export const LONGEST_MULTILINE_FIELD_BYTES = 1 << 20;

/** What decides where rows and fields end. A row ends after any CR or LF outside quotes. */
export interface Dialect {
  /** One ASCII character. A space stands for any run of spaces and tabs. */
  delimiter: string;
  /** How a quote is written inside quotes: `""` or, as Spark does, `\"`. With `none`, quotes are plain text. */
  quotes: 'doubled' | 'backslash' | 'none';
  /** Ids such as `#tag` may start a row, so that `#` and `%` start a comment only before a space. */
  markedIds: boolean;
  /** Rows are as a program prints its objects, such as `Edge(1,2)`. */
  printed?: boolean;
  /** Fields may also be quoted as `'a'` or `="001"`. */
  oddQuotes?: boolean;
}

export const PLAIN_LINES: Dialect = { delimiter: ' ', quotes: 'none', markedIds: false };

/** What a failed formula leaves in its cell. A row that starts with one is no comment. */
export const SPREADSHEET_ERROR = /^#(N\/A|NAME\?|(DIV\/0|NULL|NUM|REF|VALUE)!)/;

/** A fault at a byte offset of a file's text. Its line is counted only when it is reported. */
export class RowError extends Error {
  constructor(
    public offset: number,
    message: string,
  ) {
    super(message);
  }
}

/** A fault of one row alone, so that the rest of the file can be read without it. */
export class BadRow extends RowError {
  constructor(
    offset: number,
    readonly fault: string,
    advice?: string,
  ) {
    super(offset, `${fault}; ${advice ? `${advice}; ` : ''}--skip-bad-rows leaves such rows out`);
  }
}

export function isLineBreak(byte: number): boolean {
  return byte === LF || byte === CR;
}

export function isBlank(byte: number): boolean {
  return byte === SPACE || byte === TAB;
}

export function isMarker(byte: number): boolean {
  return byte === HASH || byte === PERCENT;
}

export function isComment(bytes: Buffer, start: number, dialect: Dialect): boolean {
  let at = start;
  while (bytes[at] === SPACE || (bytes[at] === TAB && dialect.delimiter !== '\t')) at++;
  if (!isMarker(bytes[at]) || SPREADSHEET_ERROR.test(bytes.toString('latin1', at, at + 8))) return false;
  return !dialect.markedIds || bytes[at + 1] <= SPACE || isMarker(bytes[at + 1]);
}

/** The index after the next line break, or -1. */
export function lineEnd(bytes: Buffer, start: number): number {
  for (let at = start; at < bytes.length; at++) if (isLineBreak(bytes[at])) return at + 1;
  return -1;
}

/**
 * The index after the row that starts at `start`, or -1 if the bytes end first. With `insideQuotes`, `start` is
 * taken to be within a quoted field instead.
 */
export function rowEnd(bytes: Buffer, start: number, dialect: Dialect, insideQuotes = false): number {
  if (dialect.quotes === 'none' || (!insideQuotes && isComment(bytes, start, dialect))) {
    return lineEnd(bytes, start);
  }
  const delimiter = dialect.delimiter.charCodeAt(0);
  let at = insideQuotes ? quotedFieldEnd(bytes, start, dialect) : start;
  let atFieldStart = true;
  while (at >= 0 && at < bytes.length) {
    const byte = bytes[at++];
    if (isLineBreak(byte)) return at;
    if (byte === QUOTE && atFieldStart) at = quotedFieldEnd(bytes, at, dialect);
    else if (byte === delimiter || (byte === TAB && delimiter === SPACE)) atFieldStart = true;
    else if (!isBlank(byte)) atFieldStart = false;
  }
  return -1;
}

function quotedFieldEnd(bytes: Buffer, start: number, dialect: Dialect): number {
  const escape = dialect.quotes === 'backslash' ? BACKSLASH : QUOTE;
  let multiline = false;
  for (let at = start; at < bytes.length; at++) {
    const byte = bytes[at];
    multiline ||= isLineBreak(byte);
    if (multiline && at - start > LONGEST_MULTILINE_FIELD_BYTES) {
      throw new BadRow(start, 'a quote opens here and is not closed within 1 MiB');
    }
    if (byte === escape && (bytes[at + 1] === QUOTE || bytes[at + 1] === escape)) at++;
    else if (byte === QUOTE) return afterClosingQuote(bytes, start, at + 1, dialect);
  }
  return -1;
}

function afterClosingQuote(bytes: Buffer, fieldStart: number, end: number, dialect: Dialect): number {
  const delimiter = dialect.delimiter.charCodeAt(0);
  let at = end;
  while (isBlank(bytes[at]) && bytes[at] !== delimiter) at++;
  if (at === bytes.length) return -1;
  if (bytes[at] === delimiter || isLineBreak(bytes[at]) || (delimiter === SPACE && at > end)) return end;
  throw new BadRow(
    fieldStart,
    'a quoted field starts here and has text after its closing quote',
    'write a quote inside quotes as ""',
  );
}

/** The start of a row at or before `target`, found without walking rows where there are no quotes. */
function skipPlainRows(bytes: Buffer, start: number, target: number, dialect: Dialect): number {
  const quote = dialect.quotes === 'none' ? -1 : bytes.indexOf(QUOTE, start);
  let at = quote >= 0 && quote < target ? quote : target;
  while (at > start && !isLineBreak(bytes[at - 1])) at--;
  return at;
}

/** The first row start at or after `target`, given that a row starts at `start`; -1 if the bytes end first. */
export function rowStartFrom(bytes: Buffer, start: number, target: number, dialect: Dialect): number {
  if (target <= start) return start;
  let at = skipPlainRows(bytes, start, target, dialect);
  while (at >= 0 && at < target) at = rowEnd(bytes, at, dialect);
  return at;
}

/** The length of the whole, well-formed rows that the bytes start with. Throws if the first one is malformed. */
export function wholeRowsLength(bytes: Buffer, dialect: Dialect): number {
  let at = skipPlainRows(bytes, 0, bytes.length, dialect);
  try {
    for (let end; (end = rowEnd(bytes, at, dialect)) >= 0;) at = end;
  } catch (error) {
    if (at === 0) throw error;
  }
  return at;
}

/** Whole rows of UTF-8 text; the last byte is a line break. */
export interface Block {
  bytes: Buffer;
  /** Of the first byte, in the file's text. */
  offset: number;
}

/** A row that is not empty, without its line break. */
export interface Row {
  text: string;
  offset: number;
  /** The offset after its line break. */
  end: number;
  isComment: boolean;
  /** The line above it is empty. */
  followsGap: boolean;
}

export function* rowsOf({ bytes, offset }: Block, dialect: Dialect, start = 0): Generator<Row> {
  for (let at = start, end; (end = rowEnd(bytes, at, dialect)) >= 0; at = end) {
    if (end - at === 1) continue;
    const text = bytes.toString('utf8', at, end - 1);
    yield {
      text,
      offset: offset + at,
      end: offset + end,
      isComment: isComment(bytes, at, dialect),
      followsGap: followsEmptyLine(bytes, at),
    };
  }
}

/** A line break that starts the bytes does not count, since it may be the second half of a CRLF. */
export function followsEmptyLine(bytes: Buffer, at: number): boolean {
  return bytes[at - 1] === LF && bytes[bytes[at - 2] === CR ? at - 3 : at - 2] === LF;
}

/** A value for a message: quoted, and short. */
export function shown(value: string): string {
  return JSON.stringify(value.length > 60 ? `${value.slice(0, 57)}...` : value);
}
