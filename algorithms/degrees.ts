// Degrees: each vertex gets its number of edges. Unlike `graph.degrees`, vertices with none are kept, with 0.
import type { Graph, NeighborDirection } from '../shared/api/graph';
import { checkOptions, DIRECTION, type ParameterTable } from './parameters';

export interface DegreesOptions {
  /** Default: `'either'`, in which a loop counts twice. */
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
  const set = ({ either: 'degrees', out: 'outDegrees', in: 'inDegrees' } as const)[direction];
  return graph.outerJoinVertices(graph[set], (_id, _attr, degree) => degree ?? 0);
}
