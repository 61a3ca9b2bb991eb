// PageRank as a user would write it, by GraphX's definition.
import { defineJob, type Graph } from 'superstep';

export async function userPagerank<V, E>(graph: Graph<V, E>, iterations: number) {
  // A vertex holds its rank divided by its out-degree, so that an edge has only to pass it on.
  const ranks = graph
    .mapVertices(() => 0)
    .pregel({
      initialMsg: 1,
      defaultMsg: 0,
      maxIterations: iterations,
      vprog: (_id, _share, received, vertex) => (0.15 + 0.85 * received) / (vertex.outDegree || 1),
      sendMsg: (edge) => edge.sendToDst(edge.srcAttr),
      mergeMsg: (a, b) => a + b,
    })
    .vertices.leftJoin(graph.outDegrees, (_id, share, outDegree) => share * (outDegree ?? 1));
  const scale = (await ranks.count()) / ((await ranks.reduce((a, b) => a + b)) ?? 1);
  return ranks.mapValues((rank) => rank * scale);
}

export default defineJob((graph, params) => userPagerank(graph, Number(params.iterations)));
