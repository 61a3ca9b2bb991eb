import { idComparator, type IdComparator, type IdKind, type VertexId } from '../../shared/ids';
import { concatenated, gather, type Column } from '../../shared/values/column';
import { everyIndex, positionsByKey, startsOf } from '../storage/index-set';
import { SpillableValues } from '../storage/spillable-values';
import type { IndexedPartition } from './partition/indexed';

const SAMPLES_PER_PARTITION = 64;
/** A job's memory would peak while its result is sorted, if a large one were sorted at once. */
const PIECE_ROWS = 1 << 16;
const MOST_PIECES = 16;
const DIGIT_BITS = 11;
const DIGIT_MASK = 2 ** DIGIT_BITS - 1;
/** A double holds this many bytes exactly. */
const RANKED_CHARACTERS = 6;
/** Fewer rows are sorted faster by comparing. */
const RADIX_FROM_ROWS = 4096;

/** One partition's stretch of sorted rows, in pieces that are not empty. */
export class Stretch {
  private readonly stored: SpillableValues[][] = [];

  add(columns: Column[]): void {
    if (columns[0].length > 0) this.stored.push(columns.map((column) => new SpillableValues(column)));
  }

  *pieces(): Generator<Column[]> {
    for (const columns of this.stored) yield columns.map(({ values }) => values as Column);
  }

  column(number: number): Column {
    return concatenated(this.stored.map((columns) => columns[number].values as Column));
  }

  get firstId(): VertexId | undefined {
    return (this.stored.at(0)?.[0].values as VertexId[] | undefined)?.at(0);
  }

  get lastId(): VertexId | undefined {
    return (this.stored.at(-1)?.[0].values as VertexId[] | undefined)?.at(-1);
  }
}

/**
 * Sorts rows across all partitions by their first `keys` columns, which hold ids. Each partition ends with one
 * stretch, and the stretches follow the partitions' order.
 */
export async function sortById(
  partition: IndexedPartition,
  columns: Column[],
  keys: number,
): Promise<Stretch> {
  const positions = await splitByRange(partition, columns[0]);
  const pieceCount = positions.length / partition.count;
  const stretch = new Stretch();
  for (let piece = 0; piece < pieceCount; piece++) {
    const arrived = await partition.swap((to) =>
      columns.map((column) => gather(column, positions[to * pieceCount + piece])),
    );
    const unsorted = columns.map((_, column) => concatenated(arrived.map((rows) => rows[column])));
    const order = idOrder(unsorted.slice(0, keys), partition.index.idKind);
    stretch.add(unsorted.map((column) => gather(column, order)));
  }
  return stretch;
}

/** The rows in the order of their ids. Equal rows keep their order. */
export function idOrder(keys: Column[], idKind: IdKind): Uint32Array {
  const rows = everyIndex(keys[0].length);
  const compare = idComparator(idKind);
  const [first, second] = keys as VertexId[][];
  const compareRows = (a: number, b: number): number =>
    compare(first[a], first[b]) || (second ? compare(second[a], second[b]) : 0);
  if (rows.length < RADIX_FROM_ROWS) return Uint32Array.from(Array.from(rows).sort(compareRows));
  if (idKind === 'number') return keys.reduceRight((order, ids) => byRadix(order, ids as Float64Array), rows);
  const ranks = idKind === 'digits' ? new Float64Array(first as number[]) : textRanks(first as string[]);
  return byRank(rows, ranks, compareRows);
}

/** Reorders rows by their ranks, and those of one rank by comparing them. Equal rows keep their order. It overwrites `rows`. */
export function byRank(
  rows: Uint32Array,
  ranks: Float64Array,
  compare: (a: number, b: number) => number,
): Uint32Array {
  const order = byRadix(rows, ranks);
  for (let start = 0, end = 1; start < order.length; start = end++) {
    while (end < order.length && ranks[order[end]] === ranks[order[start]]) end++;
    if (end - start > 1) order.set(Array.from(order.subarray(start, end)).sort(compare), start);
  }
  return order;
}

/** Numbers that never fall as the texts rise: their first characters after those that all of them share. */
function textRanks(texts: string[]): Float64Array {
  let shared = texts[0];
  for (const text of texts) while (!text.startsWith(shared)) shared = shared.slice(0, -1);
  const ranks = new Float64Array(texts.length);
  for (let row = 0; row < texts.length; row++) {
    // All characters beyond a byte count as one, after which the rest says nothing about order.
    for (let i = 0, code = 0; i < RANKED_CHARACTERS; i++) {
      if (code < 255) code = Math.min(255, texts[row].charCodeAt(shared.length + i) || 0);
      ranks[row] = ranks[row] * 256 + code;
    }
  }
  return ranks;
}

/** Rows, and beside each a word of its number. */
type Keyed = [rows: Uint32Array, words: Uint32Array];

/**
 * Reorders rows by their numbers, stably: first by the low words of the doubles, then by the high ones. It overwrites
 * `rows`.
 */
function byRadix(rows: Uint32Array, numbers: Float64Array): Uint32Array {
  const room = (): Uint32Array => new Uint32Array(rows.length);
  let sorted: Keyed = [rows, room()];
  let spare: Keyed = [room(), room()];
  for (const half of [0, 1]) {
    fillRisingWords(sorted, numbers, half);
    let varying = varyingBits(sorted[1]);
    while (varying !== 0) {
      const shift = 31 - Math.clz32(varying & -varying);
      moveByDigit(sorted, spare, shift);
      [sorted, spare] = [spare, sorted];
      varying &= ~(DIGIT_MASK << shift);
    }
  }
  return sorted[0];
}

/** One half of each row's double, with bits flipped so that they rise as the numbers do. */
function fillRisingWords([rows, words]: Keyed, numbers: Float64Array, half: number): void {
  const double = new Float64Array(1);
  const halves = new Int32Array(double.buffer);
  for (let i = 0; i < rows.length; i++) {
    // Adding 0 turns -0 into 0.
    double[0] = numbers[rows[i]] + 0;
    words[i] = halves[half] ^ ((halves[1] >> 31) | (half << 31));
  }
}

function varyingBits(words: Uint32Array): number {
  let varying = 0;
  for (let i = 1; i < words.length; i++) varying |= words[i] ^ words[0];
  return varying;
}

/** One pass of a counting sort. The words move with their rows, so that the next pass reads them in order. */
function moveByDigit([rows, words]: Keyed, [movedRows, movedWords]: Keyed, shift: number): void {
  const next = startsOf(digitCounts(words, shift));
  for (let i = 0; i < rows.length; i++) {
    const position = next[(words[i] >>> shift) & DIGIT_MASK]++;
    movedRows[position] = rows[i];
    movedWords[position] = words[i];
  }
}

function digitCounts(words: Uint32Array, shift: number): Uint32Array {
  const counts = new Uint32Array(DIGIT_MASK + 1);
  for (let i = 0; i < words.length; i++) counts[(words[i] >>> shift) & DIGIT_MASK]++;
  return counts;
}

/** For each piece of each partition's stretch, the positions of its ids. The pieces are cut at sampled ids. */
async function splitByRange(partition: IndexedPartition, ids: Column): Promise<Uint32Array[]> {
  const compare = idComparator(partition.index.idKind);
  const mostRows = Math.max(1, ...(await partition.share(ids.length)));
  const piecesEach = Math.min(MOST_PIECES, Math.ceil(mostRows / PIECE_ROWS));
  const pieceCount = piecesEach * partition.count;
  const taken = Math.min(ids.length, SAMPLES_PER_PARTITION * Math.max(partition.count, piecesEach));
  const own = Array.from(
    { length: taken },
    (_, i) => ids[Math.floor(((i + 0.5) * ids.length) / taken)] as VertexId,
  );
  const samples = (await partition.share(own)).flat().sort(compare);
  const cuts = Array.from(
    { length: pieceCount - 1 },
    (_, i) => samples[Math.floor(((i + 1) * samples.length) / pieceCount)],
  );
  return positionsByKey(piecesOf(ids, cuts, compare), pieceCount);
}

function piecesOf(ids: Column, cuts: VertexId[], compare: IdComparator): Uint32Array {
  const pieces = new Uint32Array(ids.length);
  for (let row = 0; row < ids.length; row++) {
    let low = 0;
    for (let high = cuts.length; low < high;) {
      const middle = (low + high) >>> 1;
      if (compare(ids[row] as VertexId, cuts[middle]) < 0) high = middle;
      else low = middle + 1;
    }
    pieces[row] = low;
  }
  return pieces;
}
