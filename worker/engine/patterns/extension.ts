// One step of a search: the vertices that can extend a partial match. It takes the shortest of the lists that the
// vertex must be in and looks each of its members up in the others, so the work follows the smallest list.
import { firstAtLeast } from '../../storage/index-set';
import { withRoom, type ListCache } from './lists';
import type { Level } from './plan';

/** The list of the vertex at an earlier level. */
export interface Reading {
  from: number;
  cache: ListCache;
  /** Each of several parallel edges makes a match of its own. Not so where they are spelled out later. */
  multiplies?: boolean;
}

/** The vertices that a level may bind. */
export interface Candidates {
  /** A bit for each vertex number. Absent when any end of an edge will do. */
  bits?: Int32Array;
  /** For a level that no list leads to. */
  all(): Uint32Array;
}

export class Extension {
  /** What `find` found, and in how many ways each is tied to the partial match. */
  vertices = new Uint32Array(16);
  ways = new Float64Array(16);
  readonly readings: Reading[];

  constructor(
    private readonly level: Level,
    private readonly required: Reading[],
    private readonly forbidden: Reading[],
    private readonly empty: Reading[],
    private readonly candidates: Candidates,
  ) {
    this.readings = [...required, ...forbidden, ...empty];
  }

  /** The partial match is at `row` of `bound`. Returns how many vertices there are. */
  find(bound: Uint32Array, row: number): number {
    const { level, required, candidates } = this;
    for (const reading of this.empty) if (lengthOf(reading, bound, row) > 0) return 0;
    let shortest: Reading | undefined;
    let count;
    if (level.sameAs !== undefined)
      count = this.startWith(bound.subarray(row + level.sameAs, row + level.sameAs + 1));
    else if (required.length === 0) count = this.startWith(candidates.all());
    else {
      shortest = required[0];
      for (let i = 1; i < required.length; i++)
        if (lengthOf(required[i], bound, row) < lengthOf(shortest, bound, row)) shortest = required[i];
      count = this.startWithList(shortest, bound[row + shortest.from]);
    }
    for (const reading of required)
      if (reading !== shortest) count = this.keepListed(count, reading, bound[row + reading.from], true);
    for (const reading of this.forbidden)
      count = this.keepListed(count, reading, bound[row + reading.from], false);
    for (const earlier of level.differsFrom) count = this.drop(count, bound[row + earlier]);
    return count;
  }

  /** The number of matches that the partial match leads to, if this is the last level. */
  total(bound: Uint32Array, row: number): number {
    const { readings, required, level } = this;
    const isWholeList = readings.length === 1 && required.length === 1 && level.sameAs === undefined;
    if (isWholeList && !this.candidates.bits && level.differsFrom.length === 0)
      return lengthOf(required[0], bound, row);
    const count = this.find(bound, row);
    const { ways } = this;
    let total = 0;
    for (let i = 0; i < count; i++) total += ways[i];
    return total;
  }

  private startWith(vertices: Uint32Array): number {
    this.reserve(vertices.length);
    this.vertices.set(vertices);
    this.ways.fill(1, 0, vertices.length);
    return vertices.length;
  }

  private startWithList({ cache, multiplies }: Reading, vertex: number): number {
    const { offsets, neighbors, listOf } = cache;
    const { bits } = this.candidates;
    const first = offsets[listOf[vertex] - 1];
    const end = offsets[listOf[vertex]];
    this.reserve(end - first);
    const { vertices, ways } = this;
    let count = 0;
    for (let at = first, previous = -1; at < end; at++) {
      const neighbor = neighbors[at];
      if (neighbor === previous) {
        if (multiplies) ways[count - 1]++;
      } else if (!bits || (bits[neighbor >>> 5] & (1 << neighbor)) !== 0) {
        previous = vertices[count] = neighbor;
        ways[count++] = 1;
      }
    }
    return count;
  }

  /** Keeps those that are in the vertex's list, or those that are not. */
  private keepListed(count: number, { cache, multiplies }: Reading, vertex: number, listed: boolean): number {
    const { offsets, neighbors, listOf } = cache;
    const { vertices, ways } = this;
    const end = offsets[listOf[vertex]];
    let kept = 0;
    for (let i = 0, at = offsets[listOf[vertex] - 1]; i < count; i++) {
      const wanted = vertices[i];
      const first = (at = firstAtLeast(neighbors, wanted, at, end));
      while (at < end && neighbors[at] === wanted) at++;
      if (at > first !== listed) continue;
      vertices[kept] = wanted;
      ways[kept++] = multiplies ? ways[i] * (at - first) : ways[i];
    }
    return kept;
  }

  private drop(count: number, vertex: number): number {
    const { vertices, ways } = this;
    const at = firstAtLeast(vertices, vertex, 0, count);
    if (at === count || vertices[at] !== vertex) return count;
    vertices.copyWithin(at, at + 1, count);
    ways.copyWithin(at, at + 1, count);
    return count - 1;
  }

  private reserve(count: number): void {
    this.vertices = withRoom(this.vertices, count);
    if (this.ways.length < count) this.ways = new Float64Array(this.vertices.length);
  }
}

function lengthOf({ from, cache: { offsets, listOf } }: Reading, bound: Uint32Array, row: number): number {
  const list = listOf[bound[row + from]];
  return offsets[list] - offsets[list - 1];
}
