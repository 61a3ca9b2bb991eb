/** Positions within a batch: a list in no order while that is smaller, and then a bitmap. */
export type PositionSet = number[] | Int32Array;

const LIST_ENTRY_BYTES = 8;

/** The operations on sets of positions below `width`. */
export class PositionSets {
  readonly bitmapBytes: number;
  private readonly words: number;
  private readonly longestList: number;
  /** All zero between calls. */
  private readonly marks: Int32Array;

  constructor(width: number) {
    this.words = Math.ceil(width / 32);
    this.bitmapBytes = this.words * 4;
    this.longestList = this.bitmapBytes / LIST_ENTRY_BYTES;
    this.marks = new Int32Array(this.words);
  }

  /** May change `into`. A list keeps duplicates, so that a hub's many merges are appends. */
  union(into: PositionSet, from: PositionSet): PositionSet {
    if (!Array.isArray(into)) return setAll(into, from);
    if (Array.isArray(from) && into.length + from.length <= this.longestList) {
      for (let i = 0; i < from.length; i++) into.push(from[i]);
      return into;
    }
    return setAll(setAll(new Int32Array(this.words), into), from);
  }

  /** The distinct positions of `set` that `known` lacks. */
  difference(set: PositionSet, known: PositionSet): PositionSet {
    if (!Array.isArray(set)) {
      const rest = clearAll(set.slice(), known);
      return sizeOf(rest, this.longestList) <= this.longestList ? positionsOf(rest) : rest;
    }
    const { marks } = this;
    const knownBits = Array.isArray(known) ? setAll(marks, known) : known;
    const rest = set.filter((position) => {
      const word = position >>> 5;
      const isNew = ((knownBits[word] | marks[word]) & (1 << position)) === 0;
      if (isNew) marks[word] |= 1 << position;
      return isNew;
    });
    clearAll(marks, rest);
    if (Array.isArray(known)) clearAll(marks, known);
    return rest;
  }
}

function setAll(bitmap: Int32Array, set: PositionSet): Int32Array {
  if (Array.isArray(set)) for (let i = 0; i < set.length; i++) bitmap[set[i] >>> 5] |= 1 << set[i];
  else for (let i = 0; i < set.length; i++) bitmap[i] |= set[i];
  return bitmap;
}

function clearAll(bitmap: Int32Array, set: PositionSet): Int32Array {
  if (Array.isArray(set)) for (let i = 0; i < set.length; i++) bitmap[set[i] >>> 5] &= ~(1 << set[i]);
  else for (let i = 0; i < set.length; i++) bitmap[i] &= ~set[i];
  return bitmap;
}

/** May stop counting once it is past `enough`. */
export function sizeOf(set: PositionSet, enough = Infinity): number {
  if (Array.isArray(set)) return set.length;
  let size = 0;
  for (let i = 0; i < set.length && size <= enough; i++) {
    const pairs = set[i] - ((set[i] >>> 1) & 0x55555555);
    const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
    size += Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
  }
  return size;
}

export function bytesOf(set: PositionSet): number {
  return Array.isArray(set) ? set.length * LIST_ENTRY_BYTES : set.byteLength;
}

export function positionsOf(set: PositionSet): number[] {
  if (Array.isArray(set)) return set;
  const positions = [];
  for (let i = 0; i < set.length; i++) {
    for (let word = set[i]; word !== 0; word &= word - 1)
      positions.push(i * 32 + 31 - Math.clz32(word & -word));
  }
  return positions;
}
