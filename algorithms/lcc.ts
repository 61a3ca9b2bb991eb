// Local clustering coefficient: each vertex gets the directed edges among its n distinct neighbours, divided by
// n(n-1), as in LDBC Graphalytics. With fewer than two neighbours it is 0.
// Method: that of triangles, where a triangle counts once more for a corner whose opposite side runs both ways.
// Watts and Strogatz, "Collective dynamics of 'small-world' networks", 1998.
import type { Graph } from '../shared/api/graph';
import { countShared, degreeOf, neighborhoods, rankByDegree, rankOf } from './neighborhoods';
import { add, type NoOptions, refuseOptions } from './toolkit';

const UP = 1;
const DOWN = 2;

/** Each vertex's local clustering coefficient. */
export async function lcc<V, E>(graph: Graph<V, E>, options?: NoOptions): Promise<Graph<number, E>> {
  refuseOptions('lcc', options);
  const ranked = await rankByDegree(
    graph
      .removeSelfEdges()
      .mapEdges((edge): number => (graph.compareIds(edge.srcId, edge.dstId) < 0 ? UP : DOWN))
      .convertToCanonicalEdges((a, b) => a | b),
  );
  const twoWay = neighborhoods(ranked.subgraph({ epred: (edge) => edge.attr === (UP | DOWN) }));
  const sets = neighborhoods(ranked).innerJoin(twoWay, (_id, all, mutual) => ({ all, mutual }));
  const links = ranked
    .outerJoinVertices(sets, (_id, _rank, both) => both!)
    .aggregateMessages<number>((edge) => {
      const srcIsLater = rankOf(edge.srcAttr.all) > rankOf(edge.dstAttr.all);
      const later = srcIsLater ? edge.srcAttr : edge.dstAttr;
      const earlier = srcIsLater ? edge.dstAttr : edge.srcAttr;
      const found = countShared(later.all, earlier.all);
      if (found === 0) return;
      const toEarlier = found + countShared(later.mutual, earlier.all);
      const toLater = (found + countShared(later.all, earlier.mutual)) / 2;
      edge.sendToSrc(srcIsLater ? toLater : toEarlier);
      edge.sendToDst(srcIsLater ? toEarlier : toLater);
    }, add);
  const coefficients = links.innerJoin(
    sets,
    (_id, count, { all }) => count / (degreeOf(all) * (degreeOf(all) - 1)),
  );
  return graph.outerJoinVertices(coefficients, (_id, _attr, coefficient) => coefficient ?? 0);
}
