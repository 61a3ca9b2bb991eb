// Shortest paths with a cap on supersteps, which the built-in does not take.
import { defineJob } from 'superstep';

export default defineJob((graph, params) => {
  const source = graph.vertexId(params.source);
  return graph
    .mapVertices((id) => (id === source ? 0 : Infinity))
    .pregel({
      initialMsg: Infinity,
      maxIterations: Number(params.iterations),
      activeDirection: 'out',
      vprog: (_id, distance, offer) => Math.min(distance, offer),
      sendMsg: (edge) => {
        if (edge.srcAttr + edge.attr < edge.dstAttr) edge.sendToDst(edge.srcAttr + edge.attr);
      },
      mergeMsg: Math.min,
    });
});
