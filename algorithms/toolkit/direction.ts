import type { Graph } from '../../shared/api/graph';

/** Whether the graph is undirected, and a job has not kept only one direction of its edges. */
export async function holdsBothDirections<V, E>(graph: Graph<V, E>): Promise<boolean> {
  if (!graph.undirected) return false;
  const surplus = graph.outDegrees.leftJoin(
    graph.inDegrees,
    (_id, leaving, arriving = 0) => leaving - arriving,
  );
  return (await surplus.filter((_id, count) => count !== 0).count()) === 0;
}
