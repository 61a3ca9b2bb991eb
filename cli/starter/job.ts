import { defineJob } from 'superstep';

// The least total weight from the vertex `source` to every other.
export default defineJob((graph, params) => {
  const source = graph.vertexId(params.source);
  return graph
    .mapVertices((id) => (id === source ? 0 : Infinity))
    .pregel({
      // What every vertex gets in superstep 0.
      initialMsg: Infinity,
      // After that, sendMsg runs only on the out-edges of vertices that got a message.
      activeDirection: 'out',
      // A vertex's new value, from its old one and its merged messages.
      vprog: (_id, best, candidate) => Math.min(best, candidate),
      // The job ends when no edge sends anything.
      sendMsg: (road) => {
        const candidate = road.srcAttr + road.attr;
        if (candidate < road.dstAttr) road.sendToDst(candidate);
      },
      // Two messages for one vertex become one.
      mergeMsg: Math.min,
    });
});
