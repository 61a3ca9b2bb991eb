// Local clustering coefficient: each vertex gets the directed edges among its n distinct neighbours, divided by
// n(n-1), as in LDBC Graphalytics. With fewer than two neighbours it is 0.
// Method: that of triangles, where a triangle counts twice for a corner whose opposite side runs both ways.
// Watts and Strogatz, "Collective dynamics of 'small-world' networks", 1998.
import type { Graph } from '../shared/api/graph';
import { type NoOptions, refuseOptions, sumOverTriangles } from './toolkit';

const UP = 1;
const DOWN = 2;

/** Each vertex's local clustering coefficient. */
export async function lcc<V, E>(graph: Graph<V, E>, options?: NoOptions): Promise<Graph<number, E>> {
  refuseOptions('lcc', options);
  const directions = graph.mapEdges((edge): number => (edge.srcId < edge.dstId ? UP : DOWN));
  const coefficients = sumOverTriangles(directions, {
    mergeAttrs: (a, b) => a | b,
    weigh: (ways) => (ways === (UP | DOWN) ? 2 : 1),
    result: (links, degree) => (links === 0 ? 0 : links / (degree * (degree - 1))),
  });
  return graph.outerJoinVertices(coefficients.vertices, (_id, _attr, coefficient) => coefficient!);
}
