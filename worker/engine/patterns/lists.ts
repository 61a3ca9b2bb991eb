/*
 * A search moves lists of neighbors, and never its partial matches, of which there are far more. Each vertex's list
 * lies with its owner, sorted by vertex number. A partition that needs one fetches it and keeps it for a while; if all
 * lists fit in its memory, it fetches them at the start and asks for nothing more.
 */
import { concatenated, gather, resized, scatter, type Column } from '../../../shared/values/column';
import { estimateBytes } from '../../../shared/values/size';
import { sum } from '../../exchange/exchange';
import { startOf } from '../../storage/blocks';
import type { EdgeList, Edges } from '../../storage/edges';
import { everyIndex, firstAtLeast, pick, startsOf } from '../../storage/index-set';
import { rowLengths } from '../../storage/row-index';
import { unpacked } from '../../storage/values';
import { buildEdges } from '../partition/build';
import { EdgeSorter } from '../partition/edge-sort';
import type { IndexedPartition } from '../partition/indexed';
import { listEdges } from '../partition/reshape';
import type { Side } from './plan';

/** List `i` is `offsets[i]..offsets[i + 1]`. Parallel edges repeat their neighbor. */
export interface Lists {
  offsets: Uint32Array;
  neighbors: Uint32Array;
  attrs?: Column;
}

/** The attr of an edge in a list of both sides. */
export type SidedAttr = [attr: unknown, leaves: boolean];

export function bytesOf({ offsets, neighbors, attrs }: Lists): number {
  const attrBytes = Array.isArray(attrs) ? 6 * estimateBytes(attrs) : (attrs?.byteLength ?? 0);
  return offsets.byteLength + neighbors.byteLength + attrBytes;
}

/** The lists of this partition's own vertices. A loop is in a list of both sides once. */
export async function ownLists(
  partition: IndexedPartition,
  edges: Edges,
  side: Side,
  withAttrs: boolean,
): Promise<Lists> {
  const lists = edgesFrom(withAttrs ? edges : { ...edges, attrs: undefined }, side, withAttrs);
  const { topology, attrs } = await buildEdges(
    partition,
    partition.index,
    lists,
    'EdgePartitionByDestination',
  );
  const { blocks, slots } = topology;
  const ownCount = partition.index.ids.length;
  const offsets = startsOf(rowLengths(blocks, ownCount));
  const neighbors = new Uint32Array(offsets[ownCount]);
  const positions = new Uint32Array(withAttrs ? neighbors.length : 0);
  // A row is sorted by slot. The own slots come first there, and belong after those of the earlier partitions.
  const firstLater = ownCount + sum([...slots.counts.subarray(0, partition.number)]);
  let at = 0;
  for (const stored of blocks) {
    const block = stored.get();
    const base = at;
    const copy = (first: number, end: number): void => {
      for (let edge = first; edge < end; edge++, at++) {
        neighbors[at] = slots.numbers[block.neighbors[edge]];
        if (withAttrs) positions[at] = base + edge;
      }
    };
    block.ends.forEach((end, i) => {
      const start = startOf(block, i);
      const mirrors = firstAtLeast(block.neighbors, ownCount, start, end);
      const later = firstAtLeast(block.neighbors, firstLater, mirrors, end);
      copy(mirrors, later);
      copy(start, mirrors);
      copy(later, end);
    });
  }
  if (!withAttrs) return { offsets, neighbors };
  const all = attrs
    ? concatenated(attrs.map(({ values }) => unpacked(values)))
    : new Float64Array(neighbors.length).fill(1);
  return { offsets, neighbors, attrs: gather(all, positions) };
}

/** With the vertices whose lists they go in as rows. */
function* edgesFrom(edges: Edges, side: Side, withAttrs: boolean): Generator<EdgeList> {
  const sorter = new EdgeSorter();
  for (const leaves of side === 'either' ? [true, false] : [side === 'out']) {
    for (let list of listEdges(edges, edges.topology.slots.numbers, () => leaves !== edges.flipped)) {
      const { rows, neighbors, attrs } = list;
      if (side === 'either' && withAttrs)
        list = {
          rows,
          neighbors,
          attrs: Array.from(rows, (_, i): SidedAttr => [attrs ? attrs[i] : 1, leaves]),
        };
      yield side === 'either' && !leaves
        ? sorter.where(list, (edge) => rows[edge] !== neighbors[edge])
        : list;
    }
  }
}

/** One entry for each vertex, so that a vertex's id and value are fetched as a list is. */
export function listsOfOne(attrs: Column): Lists {
  return { offsets: everyIndex(attrs.length + 1), neighbors: new Uint32Array(attrs.length), attrs };
}

/** The lists of some own vertices: as many of the first as fit in `bytes`, and at least one. */
export function someLists(own: Lists, vertices: Uint32Array, bytes: number): Lists {
  const mostEdges = bytes / (bytesOf(own) / (own.neighbors.length || 1));
  const lengths: number[] = [];
  let total = 0;
  for (const vertex of vertices) {
    const length = own.offsets[vertex + 1] - own.offsets[vertex];
    if (lengths.length > 0 && total + length > mostEdges) break;
    total += lengths[lengths.push(length) - 1];
  }
  const positions = new Uint32Array(total);
  for (let i = 0, at = 0; i < lengths.length; i++)
    for (let edge = 0; edge < lengths[i]; edge++) positions[at++] = own.offsets[vertices[i]] + edge;
  return {
    offsets: startsOf(Uint32Array.from(lengths)),
    neighbors: pick(own.neighbors, positions),
    attrs: own.attrs && gather(own.attrs, positions),
  };
}

/** The lists that a partition has fetched. */
export class ListCache implements Lists {
  offsets = new Uint32Array(1);
  neighbors = new Uint32Array(0);
  attrs?: Column;
  bytes = 0;
  /** By vertex number: which list is the vertex's, plus one, or else 0. Only the part that is used takes memory. */
  readonly listOf: Uint32Array;
  private added: Uint32Array[] = [];
  private count = 0;

  /** `source` is the number under which owners know these lists. */
  constructor(
    readonly source: number,
    vertexNumbers: number,
  ) {
    this.listOf = new Uint32Array(vertexNumbers);
  }

  /** The lists may be those of only the first of the vertices. */
  add(vertices: Uint32Array, lists: Lists): void {
    const { count } = this;
    const { offsets, neighbors, attrs } = lists;
    const first = this.offsets[count];
    const more = offsets.length - 1;
    this.offsets = withRoom(this.offsets, count + more + 1);
    this.neighbors = withRoom(this.neighbors, first + neighbors.length);
    this.neighbors.set(neighbors, first);
    for (let i = 0; i < more; i++) {
      this.offsets[count + i + 1] = first + offsets[i + 1];
      this.listOf[vertices[i]] = count + i + 1;
    }
    if (attrs) {
      const room = this.attrs ?? new Float64Array(0);
      const positions = everyIndex(attrs.length).map((i) => first + i);
      this.attrs = scatter(
        room.length < this.neighbors.length ? resized(room, this.neighbors.length) : room,
        positions,
        attrs,
      );
    }
    this.added.push(vertices.subarray(0, more));
    this.count += more;
    this.bytes += bytesOf(lists);
  }

  clear(): void {
    for (const vertices of this.added.splice(0)) for (const vertex of vertices) this.listOf[vertex] = 0;
    this.count = this.bytes = 0;
  }
}

export function withRoom(array: Uint32Array<ArrayBuffer>, length: number): Uint32Array<ArrayBuffer> {
  if (length <= array.length) return array;
  const larger = new Uint32Array(Math.max(length, Math.ceil(1.5 * array.length)));
  larger.set(array);
  return larger;
}
