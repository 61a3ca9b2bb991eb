import type { PartitionStrategy } from '../../../shared/api/graph';
import { gather } from '../../../shared/values/column';
import type { Partition } from '../../exchange/exchange';
import type { EdgeList } from '../../storage/edges';
import { mix } from '../../storage/id-table';
import { pick, placesByKey } from '../../storage/index-set';

/** From here on the grid's bound of 2√P mirrors sends fewer bytes; docs/performance.md has the counts. */
const GRID_FROM_PARTITIONS = 4;

export function defaultStrategy(partitions: number): PartitionStrategy {
  return partitions >= GRID_FROM_PARTITIONS ? 'EdgePartition2D' : 'EdgePartitionByDestination';
}

type Placement = (src: number, dst: number) => number;

/** Every strategy keeps parallel edges together, which is why `groupEdges` needs no shuffle. */
function placement(strategy: PartitionStrategy, partitions: number, stride: number): Placement {
  const owner = (vertex: number): number => Math.floor(vertex / stride);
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
      // Partitions form bands of about √P. An edge goes to the band of its destination's owner, at the place in
      // that band of its source's owner. So each owner lies on both lines of the grid that mirror its vertices.
      const width = Math.ceil(Math.sqrt(partitions));
      return (src, dst) => {
        const band = owner(dst) - (owner(dst) % width);
        const size = Math.min(width, partitions - band);
        // A last, narrower band would be uneven by place.
        return band + (size === width ? owner(src) % width : (mix(src) >>> 1) % size);
      };
    }
  }
}

/** Sends each edge to its partition, a list at a time. Returns what came here, by sender and then in order. */
export async function placeEdges(
  partition: Partition,
  lists: Iterator<EdgeList>,
  strategy: PartitionStrategy,
  stride: number,
): Promise<EdgeList[]> {
  const place = placement(strategy, partition.count, stride);
  const received = Array.from({ length: partition.count }, (): EdgeList[] => []);
  for (;;) {
    const list: EdgeList | undefined = lists.next().value;
    const outgoing = list && split(list, place, partition.count);
    const incoming = await partition.swap((to) => outgoing?.[to]);
    if (incoming.every((part) => part === undefined)) return received.flat();
    incoming.forEach((part, from) => part?.rows.length && received[from].push(part));
  }
}

function split(list: EdgeList, place: Placement, partitions: number): EdgeList[] {
  if (partitions === 1) return [list];
  const { rows, columns, attrs } = list;
  const targets = new Uint32Array(rows.length);
  for (let edge = 0; edge < rows.length; edge++) targets[edge] = place(columns[edge], rows[edge]);
  return placesByKey(targets, partitions).map((edges) => ({
    rows: pick(rows, edges),
    columns: pick(columns, edges),
    attrs: attrs && gather(attrs, edges),
  }));
}
