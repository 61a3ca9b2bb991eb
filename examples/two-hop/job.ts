// Friends of friends: the vertices exactly two hops away, ignoring direction, found with maps as values.
// Every map is held at once, so on graphs with hubs use the built-in `k-hop`, whose memory is bounded.
//
//   superstep run examples/two-hop/job.ts --edges examples/two-hop/relations.tsv
import { defineJob, type VertexId } from 'superstep';

/** For each vertex heard of, how many more hops its name may travel. */
type HopsLeft = Map<VertexId, number>;

/** The entries of `from` that `to` lacks, one hop further on. */
function news(from: HopsLeft, to: HopsLeft): HopsLeft {
  const entries: HopsLeft = new Map();
  for (const [id, hops] of from) if (!to.has(id)) entries.set(id, hops - 1);
  return entries;
}

/** Changes `into` in place, which `vprog` and `mergeMsg` may do. */
function union(into: HopsLeft, from: HopsLeft): HopsLeft {
  for (const [id, hops] of from) if (hops < (into.get(id) ?? Infinity)) into.set(id, hops);
  return into;
}

export default defineJob((graph) =>
  graph
    .mapVertices((id): HopsLeft => new Map([[id, 2]]))
    .pregel<HopsLeft>({
      initialMsg: new Map(),
      maxIterations: 2,
      activeDirection: 'out',
      vprog: (_id, known, heard) => union(known, heard),
      sendMsg: (edge) => {
        edge.sendToDst(news(edge.srcAttr, edge.dstAttr));
        edge.sendToSrc(news(edge.dstAttr, edge.srcAttr));
      },
      mergeMsg: union,
    })
    .vertices.mapValues((known) => {
      const twoHopsAway: VertexId[] = [];
      for (const [id, hops] of known) if (hops === 0) twoHopsAway.push(id);
      return twoHopsAway.sort(graph.compareIds);
    })
    .filter((_id, twoHopsAway) => twoHopsAway.length > 0),
);
