// Components as a user would write them: the same program as GraphX's `connectedComponents`.
import { defineJob } from 'superstep';

export default defineJob((graph) =>
  graph
    .mapVertices((id) => Number(id))
    .pregel({
      initialMsg: Infinity,
      vprog: (_id, label, offer) => Math.min(label, offer),
      sendMsg: (edge) => {
        if (edge.srcAttr < edge.dstAttr) edge.sendToDst(edge.srcAttr);
        else if (edge.dstAttr < edge.srcAttr) edge.sendToSrc(edge.dstAttr);
      },
      mergeMsg: Math.min,
    }),
);
