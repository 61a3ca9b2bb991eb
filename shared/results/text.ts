import type { Column } from '../values/column';
import { toJson } from '../values/json';
import { LONGEST_NUMBER, writeNumber } from './number-text';
import type { ResultChunk } from './result-chunk';

/** Text is handed on in pieces of about this size, however large a chunk is. */
const PIECE_BYTES = 1 << 18;
/** ASCII up to this length is copied faster by a loop than by a call into Node. */
const SHORT_TEXT = 32;

/** How a text format spells its rows. */
export interface TextLayout {
  header: string;
  /** What stands before each cell. */
  prefixes: string[];
  rowEnd: string;
  /** Spells any value but a finite number, which is the same in every format. */
  cell(value: unknown): string;
}

export function delimitedLayout(columns: string[], delimiter: string, formulaGuard: boolean): TextLayout {
  // Quotes also keep spaces at either end, and a first character that would start a comment.
  const needsQuotes = new RegExp(`[${delimiter}"\\r\\n]|^[\\s#%]|\\s$|^$`);
  const quoted = (text: string) => (needsQuotes.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  function cell(value: unknown): string {
    if (typeof value === 'string') return quoted(formulaGuard && isFormula(value) ? `'${value}` : value);
    // A lone empty cell would make a blank line, which readers skip.
    if (value === undefined || value === null) return columns.length === 1 ? '""' : '';
    if (typeof value !== 'object') return String(value);
    return value instanceof Date ? value.toISOString() : quoted(toJson(value));
  }
  return {
    header: `${columns.map(cell).join(delimiter)}\n`,
    prefixes: columns.map((_, i) => (i === 0 ? '' : delimiter)),
    rowEnd: '\n',
    cell,
  };
}

/** A signed number is no formula, so ids such as -1 and +4420 are left alone. */
function isFormula(text: string): boolean {
  return /^(\s*[-=+@]|[\t\r])/.test(text) && !/^[-+](\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(text);
}

/** No header and no quotes, with spaces between the cells: for tools that read lines of words. */
export function wordsLayout(columns: string[]): TextLayout {
  const cell = (value: unknown): string => (typeof value === 'string' ? value : toJson(value));
  return { header: '', prefixes: columns.map((_, i) => (i === 0 ? '' : ' ')), rowEnd: '\n', cell };
}

export function jsonLinesLayout(columns: string[]): TextLayout {
  const prefixes = columns.map((name, i) => `${i === 0 ? '{' : ','}${JSON.stringify(name)}:`);
  return { header: '', prefixes, rowEnd: '}\n', cell: toJson };
}

export async function* textBytes(
  layout: TextLayout,
  chunks: AsyncIterable<ResultChunk> | Iterable<ResultChunk>,
): AsyncGenerator<Buffer> {
  // The header waits for the first rows, so that a result which cannot be fetched prints nothing.
  const piece = new Piece();
  piece.addText(layout.header);
  for await (const chunk of chunks) {
    for (let row = 0; row < chunk[0].length;) {
      row = fill(piece, layout, chunk, row);
      yield piece.take();
    }
  }
  if (piece.length > 0) yield piece.take();
}

/** Adds rows until the piece is full or the chunk ends, and returns the next row. */
function fill(piece: Piece, layout: TextLayout, chunk: Column[], row: number): number {
  for (; row < chunk[0].length && piece.length < PIECE_BYTES; row++) {
    for (let i = 0; i < chunk.length; i++) {
      const value = chunk[i][row];
      piece.addText(layout.prefixes[i]);
      if (Number.isFinite(value)) piece.addNumber(value as number);
      else piece.addText(layout.cell(value));
    }
    piece.addText(layout.rowEnd);
  }
  return row;
}

/** UTF-8 text that grows at its end. Joining strings and encoding them afterwards takes three times as long. */
class Piece {
  length = 0;
  private bytes = Buffer.allocUnsafe(2 * PIECE_BYTES);

  addNumber(value: number): void {
    this.makeRoom(LONGEST_NUMBER);
    this.length = writeNumber(this.bytes, this.length, value);
  }

  addText(text: string): void {
    const isShort = text.length <= SHORT_TEXT;
    this.makeRoom(isShort ? 3 * SHORT_TEXT : Buffer.byteLength(text));
    const { bytes, length } = this;
    let copied = 0;
    for (let code; isShort && copied < text.length && (code = text.charCodeAt(copied)) < 0x80; copied++) {
      bytes[length + copied] = code;
    }
    this.length += copied === text.length ? copied : bytes.write(text, length);
  }

  take(): Buffer {
    const taken = Buffer.from(this.bytes.subarray(0, this.length));
    this.length = 0;
    return taken;
  }

  private makeRoom(more: number): void {
    if (this.length + more <= this.bytes.length) return;
    this.bytes = Buffer.concat([this.bytes.subarray(0, this.length)], this.length + more + PIECE_BYTES);
  }
}
