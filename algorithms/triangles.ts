// Triangles: each vertex gets the number that it is a corner of. Direction, loops and parallel edges are ignored.
// Method: vertices are ranked busiest first. An edge takes the neighbours of its later end that rank before that
// end, of which there are few, and looks them up at its other end. No hub's list is ever walked: O(|E|^1.5).
// Chiba and Nishizeki, "Arboricity and subgraph listing algorithms", 1985.
import type { Graph } from '../shared/api/graph';
import { countShared, neighborhoods, rankByDegree, rankOf } from './neighborhoods';
import { add, type NoOptions, refuseOptions } from './toolkit';

/** The number of triangles at each vertex. */
export async function triangles<V, E>(graph: Graph<V, E>, options?: NoOptions): Promise<Graph<number, E>> {
  refuseOptions('triangles', options);
  const ranked = await rankByDegree(graph.removeSelfEdges().convertToCanonicalEdges());
  const counts = ranked
    .outerJoinVertices(neighborhoods(ranked), (_id, _rank, neighborhood) => neighborhood!)
    .aggregateMessages<number>((edge) => {
      const srcIsLater = rankOf(edge.srcAttr) > rankOf(edge.dstAttr);
      const found = srcIsLater
        ? countShared(edge.srcAttr, edge.dstAttr)
        : countShared(edge.dstAttr, edge.srcAttr);
      if (found === 0) return;
      // A triangle is found on both edges of its last corner.
      edge.sendToSrc(srcIsLater ? found / 2 : found);
      edge.sendToDst(srcIsLater ? found : found / 2);
    }, add);
  return graph.outerJoinVertices(counts, (_id, _attr, count) => count ?? 0);
}
