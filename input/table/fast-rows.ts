import { BATCH_ROWS } from '../batches';
import type { GraphSink } from '../graph-input';
import { followsEmptyLine } from '../text/rows';
import type { EdgeLayout } from './edge-layout';
import { WatchedIds } from './watched-ids';

// Local constants: read from another module, each would cost a property load in the loops below.
const TAB = 0x09;
const LF = 0x0a;
const CR = 0x0d;
const SPACE = 0x20;
const QUOTE = 0x22;
const HASH = 0x23;
const PERCENT = 0x25;
const COMMA = 0x2c;
const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
const NINE = 0x39;
const BACKSLASH = 0x5c;

/** Up to this many digits, a double holds them exactly, and one division gives the correctly rounded decimal. */
const EXACT_DIGITS = 15;
const POWERS_OF_TEN = Float64Array.from({ length: EXACT_DIGITS + 1 }, (_, i) => Number(`1e${i}`));

/**
 * Reads plain rows straight from their bytes, with no strings made. Each reader stops at the first row that is in
 * any way unusual and leaves it to the general path, which alone decides what such rows mean and reports errors.
 * Blocks end in a line break, so the loops need no bounds checks.
 */
export class FastRows {
  /** Stops `readText` at an id that is not an integer, so that the general path can warn of it. */
  expectsIntegers: boolean;
  /** Also stops it: a repeated header, or a word for a missing value. */
  watched = new WatchedIds([]);
  /** And so does a row below an empty line, which may head another table. */
  stopsAtGaps = false;

  private readonly src = new Float64Array(BATCH_ROWS);
  private readonly dst = new Float64Array(BATCH_ROWS);
  private readonly weights = new Float64Array(BATCH_ROWS);
  private readonly bounds = Array.from({ length: 4 }, () => new Uint32Array(BATCH_ROWS));
  private readonly delimiter: number;
  private readonly decimalMark: number;
  /** Where the last batch ended. */
  private position = 0;

  constructor(
    private readonly layout: EdgeLayout,
    private readonly sink: GraphSink,
  ) {
    this.delimiter = layout.body.dialect.delimiter.charCodeAt(0);
    // 0 is never met, which leaves every fraction to the general path.
    const { decimalPoint, decimalComma } = layout.style;
    this.decimalMark = decimalPoint ? POINT : decimalComma && this.delimiter !== COMMA ? COMMA : 0;
    this.expectsIntegers = layout.integerIds;
  }

  /** Reads the plain rows from `start` on, and returns where they end. */
  read(bytes: Buffer, start: number): number {
    const { layout } = this;
    const first = layout.tag ? 1 : 0;
    const weights = layout.weight === undefined ? undefined : this.weights;
    this.position = start;
    const isInOrder =
      layout.src === first && layout.dst === first + 1 && (layout.weight ?? first + 2) === first + 2;
    if (isInOrder && !layout.wordIds) {
      for (let count; (count = this.readNumbers(bytes)) > 0;)
        this.sink.edges(count, this.src, this.dst, weights);
    }
    if (layout.highestId !== undefined) return this.position;
    const [srcStarts, srcEnds, dstStarts, dstEnds] = this.bounds;
    const src = { bytes, starts: srcStarts, ends: srcEnds };
    const dst = { bytes, starts: dstStarts, ends: dstEnds };
    for (let count; (count = this.readText(bytes)) > 0;) this.sink.edges(count, src, dst, weights);
    return this.position;
  }

  /** Rows of two plain integers, then perhaps a weight, then perhaps more numbers. */
  private readNumbers(bytes: Buffer): number {
    const { src, dst, weights, delimiter, decimalMark, layout } = this;
    const spaced = delimiter === SPACE;
    const weighted = layout.weight !== undefined;
    const tag = layout.tag?.charCodeAt(0) ?? 0;
    const furtherColumns = layout.width - (layout.weight ?? layout.dst) - 1;
    const lowestId = layout.highestId === undefined ? 0 : 1;
    const highestId = layout.highestId ?? Infinity;
    const length = bytes.length;
    let count = 0;
    let rowStart = this.position;

    rows: while (count < BATCH_ROWS && rowStart < length) {
      let at = rowStart;
      let byte = bytes[at];
      if (byte === LF || byte === CR) {
        this.position = ++rowStart;
        continue;
      }
      if (tag !== 0) {
        if (byte !== tag || bytes[at + 1] !== SPACE) break;
        byte = bytes[(at += 2)];
      }
      while (byte === SPACE) byte = bytes[++at];

      let start = at;
      let from = 0;
      for (; byte >= ZERO && byte <= NINE; byte = bytes[++at]) from = from * 10 + (byte - ZERO);
      if (at === start || at - start > EXACT_DIGITS || (bytes[start] === ZERO && at - start > 1)) break;
      if (byte !== delimiter && !(spaced && byte === TAB)) break;
      do byte = bytes[++at];
      while (byte === SPACE || (spaced && byte === TAB));

      start = at;
      let to = 0;
      for (; byte >= ZERO && byte <= NINE; byte = bytes[++at]) to = to * 10 + (byte - ZERO);
      if (at === start || at - start > EXACT_DIGITS || (bytes[start] === ZERO && at - start > 1)) break;
      if (from < lowestId || to < lowestId || from > highestId || to > highestId) break;

      if (weighted) {
        if (byte !== delimiter && !(spaced && byte === TAB)) break;
        do byte = bytes[++at];
        while (byte === SPACE || (spaced && byte === TAB));
        at = readDecimal(bytes, at, decimalMark, weights, count);
        if (at < 0) break;
        byte = bytes[at];
      }
      for (let column = 0; column < furtherColumns; column++) {
        if (byte !== delimiter && !(spaced && byte === TAB)) break rows;
        do byte = bytes[++at];
        while (spaced && (byte === SPACE || byte === TAB));
        if (byte < MINUS || byte > NINE) break rows;
        while (byte >= MINUS && byte <= NINE && byte !== delimiter) byte = bytes[++at];
      }
      while (byte === SPACE) byte = bytes[++at];
      if (byte !== LF && byte !== CR) break;

      src[count] = from;
      dst[count++] = to;
      this.position = rowStart = at + 1;
    }
    return count;
  }

  /** Rows of any columns in any order, unquoted or in quotes that hide no quote or line break. */
  private readText(bytes: Buffer): number {
    const { delimiter, decimalMark, weights, expectsIntegers, watched, stopsAtGaps } = this;
    const { src, dst, weight = -1, width } = this.layout;
    const [srcStarts, srcEnds, dstStarts, dstEnds] = this.bounds;
    const spaced = delimiter === SPACE;
    const length = bytes.length;
    const view = new DataView(bytes.buffer, bytes.byteOffset, length);
    const lastWord = length - 4;
    const delimiters = delimiter * 0x01010101;
    let count = 0;
    let rowStart = this.position;

    rows: while (count < BATCH_ROWS && rowStart < length) {
      let at = rowStart;
      let byte = bytes[at];
      if (byte === LF || byte === CR) {
        if (stopsAtGaps && followsEmptyLine(bytes, at + 1)) break;
        rowStart++;
        continue;
      }
      for (let column = 0; column < width; column++) {
        if (column > 0) {
          if (byte !== delimiter && !(spaced && byte === TAB)) break rows;
          byte = bytes[++at];
        }
        while (byte === SPACE || (spaced && byte === TAB)) byte = bytes[++at];
        if ((byte === HASH || byte === PERCENT) && (column === 0 || spaced)) break rows;

        let start = at;
        let end: number;
        if (byte === QUOTE) {
          if (this.layout.body.dialect.quotes === 'none') break rows;
          start = ++at;
          for (byte = bytes[at]; byte !== QUOTE; byte = bytes[++at]) {
            if (byte < SPACE || byte === BACKSLASH) break rows;
          }
          end = at;
          byte = bytes[++at];
        } else {
          byte = bytes[(at = skipPlainWords(view, at, lastWord, delimiters))];
          while (byte !== delimiter && byte >= SPACE) byte = bytes[++at];
          for (end = at; end > start && bytes[end - 1] === SPACE;) end--;
          if (end === start ? spaced : mayBePadded(bytes, start, end)) break rows;
        }

        if (column === weight && readDecimal(bytes, start, decimalMark, weights, count) !== end) break rows;
        if (column !== src && column !== dst) continue;
        if (end === start || (expectsIntegers && !isInteger(bytes, start, end))) break rows;
        if (watched.has(bytes, start, end)) break rows;
        if (column === src) {
          srcStarts[count] = start;
          srcEnds[count] = end;
        } else {
          dstStarts[count] = start;
          dstEnds[count] = end;
        }
      }
      while (byte === SPACE) byte = bytes[++at];
      if (byte !== LF && byte !== CR) break;
      count++;
      rowStart = at + 1;
    }
    this.position = rowStart;
    return count;
  }
}

/** Looks for a delimiter or a control character four bytes at a time. It stops there, or just short of the end. */
function skipPlainWords(view: DataView, at: number, lastWord: number, delimiters: number): number {
  for (; at <= lastWord; at += 4) {
    const word = view.getInt32(at, true);
    // A subtraction sets the top bit of a byte that is too small; after the first such byte it may set others too.
    const stops = (((word ^ delimiters) - 0x01010101) | (word - 0x20202020)) & ~word & 0x80808080;
    if (stops !== 0) return at + ((31 - Math.clz32(stops & ~(stops - 1))) >> 3);
  }
  return at;
}

/** Stores the number at `start` and returns its end, or -1 if there is none. */
function readDecimal(
  bytes: Buffer,
  start: number,
  mark: number,
  values: Float64Array,
  index: number,
): number {
  let at = start;
  let byte = bytes[at];
  const negative = byte === MINUS;
  if (negative) byte = bytes[++at];
  const first = at;
  let value = 0;
  for (; byte >= ZERO && byte <= NINE; byte = bytes[++at]) value = value * 10 + (byte - ZERO);
  let digits = at - first;
  let decimals = 0;
  if (byte === mark) {
    const markAt = at;
    for (byte = bytes[++at]; byte >= ZERO && byte <= NINE; byte = bytes[++at])
      value = value * 10 + (byte - ZERO);
    decimals = at - markAt - 1;
    if (decimals === 0) return -1;
    digits += decimals;
  }
  if (digits === 0) return -1;
  if (digits > EXACT_DIGITS || (byte | 0x20) === 0x65)
    return readLongDecimal(bytes, start, at, values, index);
  values[index] = (negative ? -value : value) / POWERS_OF_TEN[decimals];
  return at;
}

/** Rounding more digits, or an exponent, takes the engine's own parser and so a short string. */
function readLongDecimal(
  bytes: Buffer,
  start: number,
  digitsEnd: number,
  values: Float64Array,
  index: number,
) {
  let end = digitsEnd;
  if ((bytes[end] | 0x20) === 0x65) {
    end += bytes[end + 1] === MINUS || bytes[end + 1] === 0x2b ? 2 : 1;
    while (bytes[end] >= ZERO && bytes[end] <= NINE) end++;
  }
  values[index] = Number(bytes.toString('latin1', start, end));
  return Number.isNaN(values[index]) ? -1 : end;
}

function isInteger(bytes: Buffer, start: number, end: number): boolean {
  let at = bytes[start] === MINUS && end - start > 1 ? start + 1 : start;
  while (at < end && bytes[at] >= ZERO && bytes[at] <= NINE) at++;
  return at === end;
}

/** Whether a field may start or end in a space beyond ASCII, such as U+00A0, U+3000 or a stray byte order mark. */
function mayBePadded(bytes: Buffer, start: number, end: number): boolean {
  if (bytes[start] < 0x80 && bytes[end - 1] < 0x80) return false;
  let last = end - 1;
  while ((bytes[last] & 0xc0) === 0x80) last--;
  return mayBeSpace(bytes, start) || mayBeSpace(bytes, last);
}

function mayBeSpace(bytes: Buffer, at: number): boolean {
  const pair = (bytes[at] << 8) | bytes[at + 1];
  return (
    pair === 0xc2a0 ||
    pair === 0xe19a ||
    pair === 0xe280 ||
    pair === 0xe281 ||
    pair === 0xe380 ||
    pair === 0xefbb
  );
}
