// Shortest paths as a user would write them. Unlike the built-in, they take a cap on supersteps.
import { defineJob, type Graph, type VertexId } from 'superstep';

export function shortestPaths<V>(graph: Graph<V, number>, source: VertexId, maxIterations?: number) {
  return graph
    .mapVertices((id) => (id === source ? 0 : Infinity))
    .pregel({
      initialMsg: Infinity,
      maxIterations,
      activeDirection: 'out',
      vprog: (_id, distance, offer) => Math.min(distance, offer),
      sendMsg: (edge) => {
        if (edge.srcAttr + edge.attr < edge.dstAttr) edge.sendToDst(edge.srcAttr + edge.attr);
      },
      mergeMsg: Math.min,
    });
}

export default defineJob((graph, params) =>
  shortestPaths(graph, graph.vertexId(params.source), Number(params.iterations) || undefined),
);
