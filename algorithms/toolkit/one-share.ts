// Ends a long tail of small supersteps: what is left of the graph goes to one share, which needs no more barriers.
import { scramble } from './arithmetic';
import { concat, groupBy, type AnyShare } from './shares';

/** Edges by the addresses of their ends. */
export interface EdgeList {
  sources: Uint32Array;
  targets: Uint32Array;
  weights?: Float64Array;
}

/** The vertex `v` has an address, and the out-edges `offsets[v]` up to `offsets[v + 1]`. */
export interface SmallGraph {
  addresses: Uint32Array;
  offsets: Uint32Array;
  neighbors: Uint32Array;
  weights?: Float64Array;
}

/**
 * Has the first share `solve` the graph of all shares' edges, and writes the value that it gives each vertex into
 * the `column` of that vertex's owner. It is an exchange.
 */
export async function solveInOneShare(
  share: AnyShare,
  edges: EdgeList,
  column: Float64Array | Uint32Array,
  solve: (graph: SmallGraph) => Float64Array | Uint32Array,
): Promise<void> {
  const lists = (await share.swap((to) => (to === 0 ? [edges] : []))).flat();
  const graph = smallGraphOf(lists);
  const [slots, values] = await share.send(
    graph.addresses,
    graph.addresses.length > 0 ? solve(graph) : column,
  );
  for (let i = 0; i < slots.length; i++) column[slots[i]] = values[i];
}

function smallGraphOf(lists: EdgeList[]): SmallGraph {
  const ends = concat(...lists.map(({ sources }) => sources), ...lists.map(({ targets }) => targets));
  const addresses = renumber(ends);
  const [sources, targets] = [ends.subarray(0, ends.length / 2), ends.subarray(ends.length / 2)];
  const columns: Float64Array[] = [];
  if (lists[0]?.weights) {
    columns.push(new Float64Array(sources.length));
    lists.reduce((at, { weights }) => (columns[0].set(weights!, at), at + weights!.length), 0);
  }
  const [offsets, neighbors, weights] = groupBy(addresses.length, sources, targets, ...columns);
  return { addresses, offsets, neighbors, weights };
}

/** Replaces the addresses with 0, 1, 2…, and returns the address of each number. A Map would stop at 2^24 of them. */
function renumber(ends: Uint32Array): Uint32Array {
  const addresses = new Uint32Array(ends.length);
  // Open addressing; a bucket holds a number plus one, or 0.
  const buckets = new Uint32Array(2 ** Math.ceil(Math.log2(1.25 * ends.length + 1)));
  const mask = buckets.length - 1;
  let count = 0;
  for (let i = 0; i < ends.length; i++) {
    let bucket = scramble(ends[i]) & mask;
    while (buckets[bucket] !== 0 && addresses[buckets[bucket] - 1] !== ends[i]) bucket = (bucket + 1) & mask;
    if (buckets[bucket] === 0) {
      addresses[count++] = ends[i];
      buckets[bucket] = count;
    }
    ends[i] = buckets[bucket] - 1;
  }
  return addresses.subarray(0, count);
}
