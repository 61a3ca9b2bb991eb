// Triangles: each vertex gets the number that it is a corner of. Direction, loops and parallel edges are ignored.
// Method: see toolkit/corners.ts.
import type { Graph } from '../shared/api/graph';
import { type NoOptions, refuseOptions, sumOverTriangles } from './toolkit';

/** The number of triangles at each vertex. */
export async function triangles<V, E>(graph: Graph<V, E>, options?: NoOptions): Promise<Graph<number, E>> {
  refuseOptions('triangles', options);
  return sumOverTriangles(graph, { result: (count) => count });
}
