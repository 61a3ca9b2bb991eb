// The program of examples/two-hop, but it counts the vertices, so that writing them out is not what is timed.
import { defineJob, type Graph, type VertexId, type VertexSet } from 'superstep';
import { offer, union, type Hops } from './hop-maps';

export function twoHopCounts<V, E>(graph: Graph<V, E>): VertexSet<number> {
  return graph
    .mapVertices((id): Hops<VertexId> => new Map([[id, 2]]))
    .pregel<Hops<VertexId>>({
      initialMsg: new Map(),
      maxIterations: 2,
      activeDirection: 'out',
      vprog: (_id, known, news) => union(known, news),
      sendMsg: (edge) => {
        const forward = offer(edge.srcAttr, edge.dstAttr);
        if (forward.size > 0) edge.sendToDst(forward);
        const back = offer(edge.dstAttr, edge.srcAttr);
        if (back.size > 0) edge.sendToSrc(back);
      },
      mergeMsg: union,
    })
    .vertices.mapValues((known) => {
      let count = 0;
      for (const left of known.values()) if (left === 0) count++;
      return count;
    });
}

export default defineJob(twoHopCounts);
