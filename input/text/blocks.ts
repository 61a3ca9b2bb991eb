import { isUtf8 } from 'node:buffer';
import type { Slice } from '../graph-file';
import { UTF8 } from './encoding';
import * as rows from './rows';
import { BadRow, LONGEST_ROW_BYTES, RowError, type Block, type Dialect } from './rows';
import type { TextFile } from './text-file';

const LOOK_BACK_BYTES = rows.LONGEST_MULTILINE_FIELD_BYTES * 1.25;
const LOOK_AHEAD_BYTES = 1 << 16;
/** A file that cannot seek is decoded from its start for each piece, so it is cut into only a few. */
const MOST_STREAMED_PIECES = 16;
const SAMPLE_LINES = 1000;
const LINE_BREAK = Buffer.from('\n');

/** The rows of a file after its header. */
export interface Body {
  text: TextFile;
  dialect: Dialect;
  start: number;
}

/**
 * The rows that start within a slice. Slices that meet share no row and lose none.
 * A line with broken quotes goes to `onBadRow`, and is left out unless that throws.
 */
export async function* blocksOf(body: Body, slice: Slice, onBadRow = refuse): AsyncGenerator<Block> {
  const { text, dialect } = body;
  const [from, to] = [offsetAt(text, slice.from), offsetAt(text, slice.to)];
  if (from === to || to <= body.start) return;
  const onBadLine = (error: BadRow, offset: number) =>
    void (offset >= from && offset < to && onBadRow(error));
  for await (const { bytes, offset } of rowBlocks(text, dialect, await rowStartNear(body, from), onBadLine)) {
    const cutAt = (target: number) =>
      target >= bytes.length ? bytes.length : rows.rowStartFrom(bytes, 0, target, dialect);
    const [first, end] = [cutAt(from - offset), cutAt(to - offset)];
    if (first < end) yield checked(text, { bytes: bytes.subarray(first, end), offset: offset + first });
    if (offset + bytes.length >= to) return;
  }
}

function refuse(error: BadRow): void {
  throw error;
}

function offsetAt(text: TextFile, fraction: number): number {
  const rounded = Math.round(fraction * MOST_STREAMED_PIECES) / MOST_STREAMED_PIECES;
  const cut = text.seekable ? fraction : rounded;
  return cut >= 1 ? Infinity : Math.round(cut * text.length);
}

/**
 * The first row start at or after an offset, or the body's start when only reading from there can tell.
 *
 * A line break may be inside quotes. So the bytes before the offset are read both ways, as starting outside quotes
 * and inside. The wrong reading soon either falls into step with the right one or breaks the rules of quoting.
 */
async function rowStartNear({ text, dialect, start }: Body, offset: number): Promise<number> {
  const windowStart = offset - LOOK_BACK_BYTES;
  if (!text.seekable || windowStart <= start) return start;
  const bytes = await text.file.seekable!.read(windowStart, Math.min(text.length, offset + LOOK_AHEAD_BYTES));
  const line = rows.lineEnd(bytes, 0);
  if (line < 0 || line >= LOOK_BACK_BYTES) return start;
  const answers = new Set<number>();
  for (const insideQuotes of dialect.quotes === 'none' ? [false] : [false, true]) {
    try {
      const row = insideQuotes ? rows.rowEnd(bytes, line, dialect, true) : line;
      answers.add(row < 0 ? -1 : rows.rowStartFrom(bytes, row, LOOK_BACK_BYTES, dialect));
    } catch (error) {
      if (!(error instanceof RowError)) throw error;
    }
  }
  const [answer] = answers;
  return answers.size === 1 && answer >= 0 ? windowStart + answer : start;
}

async function* rowBlocks(
  text: TextFile,
  dialect: Dialect,
  start: number,
  onBadLine: (error: BadRow, offset: number) => void = refuse,
): AsyncGenerator<Block> {
  let pending: Buffer = Buffer.alloc(0);
  let offset = start;
  function* takeRows(chunk: Buffer, isLast = false): Generator<Block> {
    pending = pending.length === 0 ? chunk : Buffer.concat([pending, chunk]);
    for (let length; pending.length > 0; offset += length, pending = pending.subarray(length)) {
      try {
        length = wholeRows(pending, offset, dialect);
        if (length === 0 && isLast) throw new BadRow(offset, 'a quote opens in this row and is never closed');
      } catch (error) {
        if (!(error instanceof BadRow)) throw error;
        if ((length = rows.lineEnd(pending, 0)) < 0) return;
        onBadLine(error, offset);
        continue;
      }
      if (length === 0) return;
      yield { bytes: pending.subarray(0, length), offset };
    }
  }
  for await (const chunk of text.chunks(start)) yield* takeRows(chunk);
  if (pending.length > 0) yield* takeRows(LINE_BREAK, true);
}

function wholeRows(bytes: Buffer, offset: number, dialect: Dialect): number {
  try {
    // Chunks are shorter than the limit, so only the first row can be longer.
    if (
      bytes.length > LONGEST_ROW_BYTES &&
      rows.rowEnd(bytes.subarray(0, LONGEST_ROW_BYTES + 1), 0, dialect) < 0
    ) {
      throw new RowError(0, 'the line is longer than the limit of 16 MiB');
    }
    return rows.wholeRowsLength(bytes, dialect);
  } catch (error) {
    if (error instanceof RowError) error.offset += offset;
    throw error;
  }
}

/** Bytes that mean nothing must not be read as ids: two different names could become one. */
function checked(text: TextFile, block: Block): Block {
  const { bytes, offset } = block;
  const zero = bytes.indexOf(0);
  if (zero >= 0) throw new RowError(offset + zero, 'there is a zero byte; the file is binary or damaged');
  const isValid = text.encoding === UTF8 ? isUtf8 : (some: Buffer) => !some.includes('\ufffd');
  if (isValid(bytes)) return block;
  let at = 0;
  for (let end; isValid(bytes.subarray(at, (end = rows.lineEnd(bytes, at))));) at = end;
  throw new RowError(
    offset + at,
    `the text is not valid ${text.encoding}; name its encoding with --encoding (such as windows-1252 or gbk)`,
  );
}

/** The first lines of a file, from which its layout is judged. */
export interface Sample extends Block {
  isWholeFile: boolean;
}

export async function sampleOf(text: TextFile): Promise<Sample> {
  const pieces: Buffer[] = [];
  let lines = 0;
  let length = 0;
  const sample = (isWholeFile: boolean) => ({
    ...checked(text, { bytes: Buffer.concat(pieces), offset: text.start }),
    isWholeFile,
  });
  // Where blocks end varies with timing, so the sample's end depends on its lines alone.
  const isEnough = () => lines === SAMPLE_LINES || length > (lines > 1 ? 1 << 20 : LONGEST_ROW_BYTES);
  for await (const { bytes } of rowBlocks(text, rows.PLAIN_LINES, text.start)) {
    let at = 0;
    while (at < bytes.length && !isEnough()) {
      const end = rows.lineEnd(bytes, at);
      if (end - at > 1 && !rows.isComment(bytes, at, rows.PLAIN_LINES)) lines++;
      length += end - at;
      at = end;
    }
    pieces.push(bytes.subarray(0, at));
    if (isEnough()) return sample(false);
  }
  return sample(true);
}
