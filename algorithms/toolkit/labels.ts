import type { Graph } from '../../shared/api/graph';
import type { VertexId } from '../../shared/ids';

/**
 * Runs an algorithm whose values are vertex ids on numbers that order as the ids do, because numbers take the
 * engine's unboxed path. `relabel` gets each vertex's own label and returns the one it ends with.
 */
export async function withNumberLabels<V, E>(
  graph: Graph<V, E>,
  relabel: (labelled: Graph<number, E>) => Graph<number, E> | Promise<Graph<number, E>>,
): Promise<Graph<VertexId, E>> {
  await graph.ready();
  if (graph.idType === 'number') {
    return (await relabel(graph.mapVertices((id) => id as number))) as Graph<VertexId, E>;
  }

  const ordinals = graph.vertices.ordinals();
  const result = await relabel(graph.outerJoinVertices(ordinals, (_id, _attr, ordinal) => ordinal!));
  return result.outerJoinVertices(graph.vertices.idsAt(result.vertices), (_id, _label, id) => id!);
}
