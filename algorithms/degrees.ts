// Degrees: each vertex gets its number of edges. Unlike `graph.degrees`, vertices with none are kept, with 0.
import type { Graph, NeighborDirection } from '../shared/api/graph';
import { add, checkOptions, DIRECTION, holdsBothDirections, type ParameterTable } from './toolkit';

export interface DegreesOptions {
  /** Default: `'either'`, in which a loop counts twice, and an undirected edge once at each end. */
  direction?: NeighborDirection;
}

export const DEGREES_PARAMETERS = {
  direction: { kind: DIRECTION, about: 'which edges count', default: 'either' },
} satisfies ParameterTable<DegreesOptions>;

/** Each vertex's degree, 0 included. */
export async function degrees<V, E>(
  graph: Graph<V, E>,
  options: DegreesOptions = {},
): Promise<Graph<number, E>> {
  const { direction } = checkOptions('degrees', DEGREES_PARAMETERS, options);
  if (direction === 'either' && (await holdsBothDirections(graph))) {
    // Each edge arrives at each of its ends once. A loop is held once, but has two ends.
    const ends = graph.aggregateMessages<number>(
      (edge) => edge.sendToDst(edge.srcId === edge.dstId ? 2 : 1),
      add,
    );
    return graph.outerJoinVertices(ends, (_id, _attr, degree) => degree ?? 0);
  }
  const set = ({ either: 'degrees', out: 'outDegrees', in: 'inDegrees' } as const)[direction];
  return graph.outerJoinVertices(graph[set], (_id, _attr, degree) => degree ?? 0);
}
