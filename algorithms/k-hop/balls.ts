// A vertex's ball is the set of searches that have reached it. It is a list of their positions, in no order, while
// that is shorter than a bitmap, and then a bitmap. So a sparse graph and a hub both cost what they hold.
import type { Adjacency } from '../../shared/api/blocks';
import { countBits } from '../toolkit';

/** The ball of slot `s` is `lengths[s]` words of `data` from `starts[s]`. A length of `words` means a bitmap. */
export interface Balls {
  words: number;
  starts: Uint32Array;
  lengths: Uint32Array;
  data: Int32Array;
  /** By own slot: how many positions the ball has. */
  sizes: Uint32Array;
}

type Edges = Pick<Adjacency, 'offsets' | 'neighbors'>;

export function emptyBalls(words: number, ownCount: number, slotCount: number, room: number): Balls {
  const [starts, lengths] = [new Uint32Array(slotCount), new Uint32Array(slotCount)];
  return { words, starts, lengths, data: new Int32Array(room), sizes: new Uint32Array(ownCount) };
}

/** By own slot: the most words that the ball can have after one more hop. */
export function boundsAfterHop({ words, lengths, sizes }: Balls, { offsets, neighbors }: Edges): Uint32Array {
  const bounds = new Uint32Array(sizes.length);
  for (let slot = 0; slot < bounds.length; slot++) {
    let bound = lengths[slot];
    for (let edge = offsets[slot], end = offsets[slot + 1]; edge < end && bound < words; edge++)
      bound += lengths[neighbors[edge]];
    bounds[slot] = Math.min(bound, words);
  }
  return bounds;
}

/** Makes each own ball of `after` the union of the vertex's and its neighbors' balls in `before`. */
export function hop(before: Balls, { offsets, neighbors }: Edges, bounds: Uint32Array, after: Balls): void {
  const { words, data } = after;
  const marks = new Int32Array(words);
  let used = 0;
  for (let slot = 0; slot < bounds.length; slot++) {
    const [first, end] = [offsets[slot], offsets[slot + 1]];
    let size = 0;
    if (bounds[slot] === words) {
      mark(marks, before, slot);
      for (let edge = first; edge < end; edge++) mark(marks, before, neighbors[edge]);
      size = countMarks(marks);
      if (size < words) listMarks(marks, data, used);
      else data.set(marks, used);
      marks.fill(0);
    } else if (bounds[slot] > 0) {
      let at = listUnmarked(marks, before, slot, data, used);
      for (let edge = first; edge < end; edge++) at = listUnmarked(marks, before, neighbors[edge], data, at);
      for (let i = used; i < at; i++) marks[data[i] >>> 5] = 0;
      size = at - used;
    }
    after.sizes[slot] = size;
    after.starts[slot] = used;
    used += after.lengths[slot] = Math.min(size, words);
  }
}

/** Writes, from `at` on, the positions in the slot's ball that are not in its ball in `inner`. */
export function listBeyond(
  balls: Balls,
  inner: Balls | undefined,
  slot: number,
  marks: Int32Array,
  into: Int32Array,
  at: number,
): number {
  if (inner) mark(marks, inner, slot);
  const start = balls.starts[slot];
  if (balls.lengths[slot] < balls.words) {
    const end = listUnmarked(marks, balls, slot, into, at);
    for (let i = start; i < start + balls.lengths[slot]; i++) marks[balls.data[i] >>> 5] = 0;
    return end;
  }
  for (let i = 0; i < marks.length; i++) marks[i] = balls.data[start + i] & ~marks[i];
  const end = listMarks(marks, into, at);
  marks.fill(0);
  return end;
}

function mark(marks: Int32Array, { words, starts, lengths, data }: Balls, slot: number): void {
  const start = starts[slot];
  const length = lengths[slot];
  if (length === words) for (let i = 0; i < length; i++) marks[i] |= data[start + i];
  else for (let i = start; i < start + length; i++) marks[data[i] >>> 5] |= 1 << data[i];
}

/** The slot's ball must be a list. Marks what it writes, and returns where it stopped. */
function listUnmarked(marks: Int32Array, balls: Balls, slot: number, into: Int32Array, at: number): number {
  const { starts, lengths, data } = balls;
  for (let i = starts[slot], end = i + lengths[slot]; i < end; i++) {
    const position = data[i];
    if ((marks[position >>> 5] & (1 << position)) !== 0) continue;
    marks[position >>> 5] |= 1 << position;
    into[at++] = position;
  }
  return at;
}

function listMarks(marks: Int32Array, into: Int32Array, at: number): number {
  for (let i = 0; i < marks.length; i++) {
    for (let word = marks[i]; word !== 0; word &= word - 1)
      into[at++] = i * 32 + 31 - Math.clz32(word & -word);
  }
  return at;
}

function countMarks(marks: Int32Array): number {
  let count = 0;
  for (let i = 0; i < marks.length; i++) count += countBits(marks[i]);
  return count;
}
