import type { PartitionStrategy } from '../../../shared/api/graph';
import type { Partition } from '../../exchange/exchange';
import { LIST_EDGES, type EdgeList } from '../../storage/edges';
import { mix } from '../../storage/id-table';
import { EdgeQueue } from './edge-queue';
import type { Scratch } from './scratch';

/** From here on the grid's bound of 2√P mirrors sends fewer bytes; bench/README.md has the counts. */
const GRID_FROM_PARTITIONS = 4;

export function defaultStrategy(partitions: number): PartitionStrategy {
  return partitions >= GRID_FROM_PARTITIONS ? 'EdgePartition2D' : 'EdgePartitionByDestination';
}

type Placement = (src: number, dst: number) => number;

/** Every strategy keeps parallel edges together, which is why `groupEdges` needs no shuffle. */
export function placement(strategy: PartitionStrategy, partitions: number, stride: number): Placement {
  // The shifts let V8 divide integers.
  const owner = (vertex: number): number => ((vertex >>> 0) / (stride >>> 0)) >>> 0;
  const byPair = (a: number, b: number): number => (mix(mix(a) + b) >>> 1) % partitions;
  switch (strategy) {
    case 'EdgePartitionByDestination':
      return (_src, dst) => owner(dst);
    case 'EdgePartition1D':
      return owner;
    case 'RandomVertexCut':
      return byPair;
    case 'CanonicalRandomVertexCut':
      return (src, dst) => byPair(Math.min(src, dst), Math.max(src, dst));
    case 'EdgePartition2D': {
      // Partitions form bands of about √P. An edge goes to the band of its destination's owner, at the position in
      // that band of its source's owner. So each owner lies on both lines of the grid that mirror its vertices.
      const width = Math.ceil(Math.sqrt(partitions));
      return (src, dst) => {
        const band = owner(dst) - (owner(dst) % width);
        const size = Math.min(width, partitions - band);
        // A last, narrower band would be uneven by position.
        return band + (size === width ? owner(src) % width : (mix(src) >>> 1) % size);
      };
    }
  }
}

/** Sends each edge to its partition. `receive` gets each sender's edges in order, and may not keep a list. */
export async function placeEdges(
  partition: Partition,
  lists: Iterator<EdgeList>,
  targetOf: Placement,
  { pool, buffer, sorter }: Scratch,
  receive: (list: EdgeList, from: number) => void,
): Promise<void> {
  for (;;) {
    const waiting = new EdgeQueue(pool);
    for (let next; waiting.length < LIST_EDGES && !(next = lists.next()).done;) waiting.push(next.value);
    const list = waiting.take(Infinity, buffer);
    const targets = sorter.keysFor(list);
    if (partition.count > 1) findTargets(targets, list, targetOf);
    const outgoing = sorter.split(list, targets, partition.count);

    // Boxed attrs may hold typed arrays, which must not be borrowed.
    const values = await partition.swap((to) => (Array.isArray(list.attrs) ? outgoing[to].attrs : undefined));
    const incoming = await partition.lend((to) => {
      const { rows, neighbors, attrs } = outgoing[to];
      return [list.rows.length, rows, neighbors, Array.isArray(attrs) ? undefined : attrs] as const;
    });
    incoming.forEach(([, rows, neighbors, weights], from) =>
      receive({ rows, neighbors, attrs: values[from] ?? weights }, from),
    );
    if (incoming.every(([sent]) => sent < LIST_EDGES)) return;
  }
}

function findTargets(targets: Uint32Array, { rows, neighbors }: EdgeList, targetOf: Placement): void {
  for (let edge = 0; edge < rows.length; edge++) targets[edge] = targetOf(neighbors[edge], rows[edge]);
}
