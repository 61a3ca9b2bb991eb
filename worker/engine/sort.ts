import { idComparator, type IdComparator, type IdKind, type VertexId } from '../../shared/ids';
import { concatenated, gather, type Column } from '../../shared/values/column';
import { everyIndex, positionsByKey, startsOf } from '../storage/index-set';
import type { IndexedPartition } from './partition/indexed';

const SAMPLES_PER_PARTITION = 64;
const DIGIT_BITS = 11;
const DIGIT_MASK = 2 ** DIGIT_BITS - 1;
/** A double holds this many bytes exactly. */
const RANKED_CHARACTERS = 6;
/** Fewer rows are sorted faster by comparing. */
const RADIX_FROM_ROWS = 4096;

/**
 * Sorts rows across all partitions by their first `keys` columns, which hold ids. Each partition ends with one
 * stretch, and the stretches follow the partitions' order.
 */
export async function sortById(
  partition: IndexedPartition,
  columns: Column[],
  keys: number,
): Promise<Column[]> {
  const { idKind } = partition.index;
  const stretch = partition.count === 1 ? columns : await ownStretch(partition, columns);
  const order = idOrder(stretch.slice(0, keys), idKind);
  return stretch.map((column) => gather(column, order));
}

async function ownStretch(partition: IndexedPartition, columns: Column[]): Promise<Column[]> {
  const positions = await splitByRange(partition, columns[0]);
  const arrived = await partition.swap((to) => columns.map((column) => gather(column, positions[to])));
  return columns.map((_, column) => concatenated(arrived.map((rows) => rows[column])));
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

/** Reorders rows by their ranks, and those of one rank by comparing them. Equal rows keep their order. */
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

/** Reorders rows by their numbers, stably: first by the low words of the doubles, then by the high ones. */
function byRadix(order: Uint32Array, numbers: Float64Array): Uint32Array {
  for (const half of [0, 1]) {
    let words: Uint32Array = risingWords(order, numbers, half);
    let varying = varyingBits(words);
    while (varying !== 0) {
      const shift = 31 - Math.clz32(varying & -varying);
      [order, words] = byDigit(order, words, shift);
      varying &= ~(DIGIT_MASK << shift);
    }
  }
  return order;
}

/** One half of each row's double, with bits flipped so that they rise as the numbers do. */
function risingWords(order: Uint32Array, numbers: Float64Array, half: number): Uint32Array {
  const double = new Float64Array(1);
  const halves = new Int32Array(double.buffer);
  const words = new Uint32Array(order.length);
  for (let i = 0; i < order.length; i++) {
    // Adding 0 turns -0 into 0.
    double[0] = numbers[order[i]] + 0;
    words[i] = halves[half] ^ ((halves[1] >> 31) | (half << 31));
  }
  return words;
}

function varyingBits(words: Uint32Array): number {
  let varying = 0;
  for (let i = 1; i < words.length; i++) varying |= words[i] ^ words[0];
  return varying;
}

/** One pass of a counting sort. The words move with their rows, so that the next pass reads them in order. */
function byDigit(order: Uint32Array, words: Uint32Array, shift: number): [Uint32Array, Uint32Array] {
  const next = startsOf(digitCounts(words, shift));
  const moved: [Uint32Array, Uint32Array] = [new Uint32Array(order.length), new Uint32Array(order.length)];
  const [movedOrder, movedWords] = moved;
  for (let i = 0; i < order.length; i++) {
    const position = next[(words[i] >>> shift) & DIGIT_MASK]++;
    movedOrder[position] = order[i];
    movedWords[position] = words[i];
  }
  return moved;
}

function digitCounts(words: Uint32Array, shift: number): Uint32Array {
  const counts = new Uint32Array(DIGIT_MASK + 1);
  for (let i = 0; i < words.length; i++) counts[(words[i] >>> shift) & DIGIT_MASK]++;
  return counts;
}

/** For each partition, the positions of the ids in its stretch. The stretches are cut at sampled ids. */
async function splitByRange(partition: IndexedPartition, ids: Column): Promise<Uint32Array[]> {
  const compare = idComparator(partition.index.idKind);
  const taken = Math.min(ids.length, SAMPLES_PER_PARTITION * partition.count);
  const own = Array.from(
    { length: taken },
    (_, i) => ids[Math.floor(((i + 0.5) * ids.length) / taken)] as VertexId,
  );
  const samples = (await partition.share(own)).flat().sort(compare);
  const cuts = Array.from(
    { length: partition.count - 1 },
    (_, i) => samples[Math.floor(((i + 1) * samples.length) / partition.count)],
  );
  return positionsByKey(stretchesOf(ids, cuts, compare), partition.count);
}

function stretchesOf(ids: Column, cuts: VertexId[], compare: IdComparator): Uint32Array {
  const stretches = new Uint32Array(ids.length);
  for (let row = 0; row < ids.length; row++) {
    let low = 0;
    for (let high = cuts.length; low < high;) {
      const middle = (low + high) >>> 1;
      if (compare(ids[row] as VertexId, cuts[middle]) < 0) high = middle;
      else low = middle + 1;
    }
    stretches[row] = low;
  }
  return stretches;
}
