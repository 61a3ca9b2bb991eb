// Maximum value: each vertex gets the largest value among the vertices that reach it, itself included.
// Method: a vertex sends its value at the start and whenever it grew, and then votes to halt.
// Malewicz et al., "Pregel: a system for large-scale graph processing", 2010, figure 2.
import type { Graph } from '../shared/api/graph';
import type { VertexRecord } from '../shared/api/job';
import { InputError, UsageError } from '../shared/errors';
import { unknownName } from './names';
import { checkOptions, NAME, type ParameterTable } from './parameters';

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
    .mapVertices((id, record) => {
      const cell = record?.[column] ?? '';
      const value = cell === '' ? -Infinity : Number(cell);
      if (!Number.isNaN(value)) return value;
      throw new InputError(`max-value: the ${column} of vertex ${id} is "${cell}", which is not a number`);
    })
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

async function requireColumn<E>(graph: Graph<VertexRecord | undefined, E>, column: string): Promise<void> {
  const columns = await graph.vertices
    .mapValues((record) => Object.keys(record ?? {}))
    .reduce((known, more) => known.concat(more.filter((name) => !known.includes(name))));
  if (columns === undefined || columns.includes(column)) return;
  if (columns.length === 0) throw new UsageError('max-value needs a vertex file with values (--vertices)');
  throw unknownName('max-value: the vertex file has no column', column, columns);
}
