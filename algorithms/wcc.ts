// Weakly connected components: each vertex gets the smallest id that it is joined to, ignoring direction.
// Method: the smaller label crosses each edge until none differs.
// Kang, Tsourakakis and Faloutsos, "PEGASUS: a peta-scale graph mining system", 2009.
import type { Graph } from '../shared/api/graph';
import type { VertexId } from '../shared/ids';
import { checkOptions, COUNT, type ParameterTable, withNumberLabels } from './toolkit';

export interface WccOptions {
  /** Stops after this many iterations, finished or not. Default: no limit. */
  iterations?: number;
}

export const WCC_PARAMETERS = {
  iterations: { kind: COUNT, about: 'stop after this many iterations, finished or not' },
} satisfies ParameterTable<WccOptions>;

/** The smallest id in each vertex's weakly connected component. */
export async function wcc<V, E>(graph: Graph<V, E>, options: WccOptions = {}): Promise<Graph<VertexId, E>> {
  const { iterations } = checkOptions('wcc', WCC_PARAMETERS, options);
  return withNumberLabels(graph, (labelled) =>
    labelled.pregel({
      initialMsg: Infinity,
      maxIterations: iterations,
      vprog: (_id, label, offer) => Math.min(label, offer),
      sendMsg: (edge) => {
        if (edge.srcAttr < edge.dstAttr) edge.sendToDst(edge.srcAttr);
        else if (edge.dstAttr < edge.srcAttr) edge.sendToSrc(edge.dstAttr);
      },
      mergeMsg: Math.min,
    }),
  );
}
