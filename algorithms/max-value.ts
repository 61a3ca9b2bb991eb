// Maximum value: each vertex gets the largest value among the vertices that reach it, itself included.
// Method: a vertex sends its value at the start and whenever it grew, and then votes to halt.
// Malewicz et al., "Pregel: a system for large-scale graph processing", 2010, figure 2.
import type { Graph } from '../shared/api/graph';
import type { VertexRecord } from '../shared/api/job';
import { InputError, UsageError } from '../shared/errors';
import type { VertexId } from '../shared/ids';
import { checkOptions, NAME, type ParameterTable, unknownName } from './toolkit';

export interface MaxValueOptions {
  /** The column of the vertex file. Default: `'value'`. */
  column?: string;
}

export const MAX_VALUE_PARAMETERS = {
  column: { kind: NAME, about: 'the column of the vertex file', default: 'value' },
} satisfies ParameterTable<MaxValueOptions>;

/** The largest value that reaches each vertex, or `-Infinity` when none does. */
export async function maxValue<E>(
  graph: Graph<VertexRecord | undefined, E>,
  options: MaxValueOptions = {},
): Promise<Graph<number, E>> {
  const { column } = checkOptions('max-value', MAX_VALUE_PARAMETERS, options);
  await requireColumn(graph, column);
  return graph
    .mapVertices((id, record) => numberIn(record?.[column] ?? '', column, id))
    .compute<number>({
      combiner: Math.max,
      compute: (vertex, [offer = -Infinity], { superstep }) => {
        if (superstep === 0 || offer > vertex.value) {
          vertex.value = Math.max(vertex.value, offer);
          vertex.sendToNeighbors(vertex.value);
        }
        vertex.voteToHalt();
      },
    });
}

function numberIn(cell: string | number | boolean, column: string, id: VertexId): number {
  const refuse = (reason: string): never => {
    throw new InputError(`max-value: the ${column} of vertex ${id} is "${cell}", which ${reason}`);
  };
  const value = cell === '' ? -Infinity : Number(cell);
  if (Number.isNaN(value)) refuse('is not a number');
  // The readers keep a whole number beyond 2^53 as text, so that no digit is lost.
  const isWholeText = typeof cell === 'string' && /^\s*[+-]?\d+\s*$/.test(cell);
  if (isWholeText && !Number.isSafeInteger(value))
    refuse('is too large to be compared exactly (2^53 or more)');
  return value;
}

async function requireColumn<E>(graph: Graph<VertexRecord | undefined, E>, column: string): Promise<void> {
  const columns = await graph.vertices
    .mapValues((record) => Object.keys(record ?? {}))
    .reduce((known, more) => known.concat(more.filter((name) => !known.includes(name))));
  if (columns === undefined || columns.includes(column)) return;
  if (columns.length === 0) throw new UsageError('max-value needs a vertex file with values (--vertices)');
  throw unknownName('max-value: the vertex file has no column', column, columns);
}
