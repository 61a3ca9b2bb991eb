// Breadth-first search: each vertex gets its hops from the source along edge directions, or Infinity.
// Method: see toolkit/distances.ts. The Pregel form takes one level a superstep.
import type { Graph } from '../shared/api/graph';
import type { VertexId } from '../shared/ids';
import { checkOptions, distancesFrom, ID, type ParameterTable } from './toolkit';

export interface BfsOptions {
  source: VertexId;
}

export const BFS_PARAMETERS = {
  source: { kind: ID, about: 'the vertex to start from', required: true },
} satisfies ParameterTable<BfsOptions>;

/** Hops from the source; `Infinity` where it does not reach. */
export async function bfs<V, E>(graph: Graph<V, E>, options: BfsOptions): Promise<Graph<number, E>> {
  const checked = checkOptions('bfs', BFS_PARAMETERS, options);
  await graph.ready();
  const source = graph.vertexId(checked.source);
  if (!graph.prefersPregel) return (await distancesFrom(graph, source, false))!;
  return graph
    .mapVertices((id): number => (id === source ? 0 : Infinity))
    .pregel({
      initialMsg: Infinity,
      activeDirection: 'out',
      vprog: (_id, hops, offer) => Math.min(hops, offer),
      sendMsg: (edge) => {
        if (edge.srcAttr + 1 < edge.dstAttr) edge.sendToDst(edge.srcAttr + 1);
      },
      mergeMsg: Math.min,
    });
}
