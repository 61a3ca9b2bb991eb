import type { Graph } from '../shared/api/graph';
import type { VertexId } from '../shared/ids';

/**
 * Runs an algorithm whose values are vertex ids on numbers that order as the ids do, because numbers take the
 * engine's unboxed path. `relabel` gets each vertex's own label and returns the one it ends with.
 */
export async function withNumberLabels<V, E>(
  graph: Graph<V, E>,
  relabel: (labelled: Graph<number, E>) => Graph<number, E> | Promise<Graph<number, E>>,
): Promise<Graph<VertexId, E>> {
  if (graph.idType === 'number') {
    return (await relabel(graph.mapVertices((id) => id as number))) as Graph<VertexId, E>;
  }

  const ordinals = graph.vertices.ordinals();
  const result = await relabel(graph.outerJoinVertices(ordinals, (_id, _attr, ordinal) => ordinal!));
  const inUse = await result.vertices
    .mapValues((label) => new Set([label]))
    .reduce((all, more) => {
      for (const label of more) all.add(label);
      return all;
    });
  const named = await ordinals.filter((_id, ordinal) => inUse!.has(ordinal)).collect({ limit: Infinity });
  const idOf = new Map(named.map(([id, ordinal]) => [ordinal, id]));
  return result.mapVertices((_id, label) => idOf.get(label)!);
}
