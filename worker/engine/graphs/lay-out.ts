import type { PartitionStrategy } from '../../../shared/api/graph';
import type { VertexId } from '../../../shared/ids';
import { gather } from '../../../shared/values/column';
import type { Partition } from '../../exchange/exchange';
import type { Edges } from '../../storage/edges';
import { flagged } from '../../storage/index-set';
import { rowLengths } from '../../storage/row-index';
import { drain, RowStore } from '../../storage/row-store';
import { readerOf } from '../../storage/values';
import { membersOf, type VertexIndex, type Vertices } from '../../storage/vertices';
import { KEEP_FIRST } from '../merger';
import { listEdges } from '../partition/reshape';
import { consumed } from '../tables/sorter';
import { NewGraph } from './new-graph';

/** One partition's part of a graph. */
export interface GraphPart {
  index: VertexIndex;
  vertices: Vertices;
  edges: Edges;
}

/** Numbers and places a graph afresh, from parts of any partitioning. Only one of those is in memory at a time. */
export async function laidOutAnew(
  partition: Partition,
  readers: (() => Promise<GraphPart>)[],
  strategy: PartitionStrategy,
  roomBytes: number,
): Promise<GraphPart> {
  const graph = new NewGraph(partition, strategy);
  const values = new RowStore();
  let traits: Pick<VertexIndex, 'spellings' | 'undirected'> & Pick<Edges, 'missingWeight'> = {};
  for (const read of readers) {
    const { index, vertices, edges } = await read();
    traits = { spellings: index.spellings, undirected: index.undirected, missingWeight: edges.missingWeight };
    const members = membersOf(vertices);
    const valueOf = readerOf(vertices.values);
    graph.addIds(gather(index.ids, members));
    for (const vertex of members)
      if (valueOf(vertex) !== undefined) values.push([index.ids[vertex] as VertexId, valueOf(vertex)]);
    for (const list of listEdges(edges, addEnds(graph, edges), () => edges.flipped)) graph.addEdges(list);
  }
  const whole = await graph.finish((take) => drain(consumed(values), take as never), KEEP_FIRST, roomBytes);
  // The first partition has read a part in any case.
  const [{ missingWeight, ...ofIds }] = await partition.share(traits);
  return {
    index: { ...whole.index!, ...ofIds },
    vertices: { values: whole.values },
    edges: { ...whole.edges, missingWeight },
  };
}

/** By slot, the new graph's number. A slot that has lost its edges may be that of a removed vertex. */
function addEnds(graph: NewGraph, { topology }: Edges): Uint32Array {
  const { blocks, ids } = topology;
  const neighborCounts = topology.neighborCounts.get();
  const lengths = rowLengths(blocks, ids.length);
  const slots = flagged(
    Uint8Array.from(lengths, (length, slot) => Number(length + neighborCounts[slot] > 0)),
  );
  const numbers = new Uint32Array(ids.length);
  graph.addIds(gather(ids, slots)).forEach((number, i) => (numbers[slots[i]] = number));
  return numbers;
}
