// The least total weight from one vertex to every other.
//
//   superstep run examples/shortest-paths/job.ts --edges examples/shortest-paths/edges.txt --param source=5
import { defineJob } from 'superstep';

export default defineJob((graph, params) => {
  const source = graph.vertexId(params.source);
  return graph
    .mapVertices((id) => (id === source ? 0 : Infinity))
    .pregel({
      initialMsg: Infinity,
      activeDirection: 'out',
      vprog: (_id, distance, offer) => Math.min(distance, offer),
      sendMsg: (edge) => {
        const offer = edge.srcAttr + edge.attr;
        if (offer < edge.dstAttr) edge.sendToDst(offer);
      },
      mergeMsg: Math.min,
    });
});
