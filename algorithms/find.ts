// Pattern search from the command: a row of ids for each match, or the number of matches. A job calls `graph.find`.
import type { Graph } from '../shared/api/graph';
import type { Table } from '../shared/api/table';
import { UsageError } from '../shared/errors';
import type { VertexId } from '../shared/ids';
import { FLAG, NAME, type ParameterTable, parsePattern } from './toolkit';

interface Options {
  pattern: string;
  distinct: boolean;
  count: boolean;
}

export const FIND_PARAMETERS = {
  pattern: {
    kind: { ...NAME, expected: 'a pattern' },
    about: 'what to look for, such as (a)-[]->(b); (b)-[]->(a)',
    required: true,
  },
  distinct: { kind: FLAG, about: 'no two names may match the same vertex', default: false },
  count: { kind: FLAG, about: 'give only the number of matches', default: false },
} satisfies ParameterTable<Options>;

export function checkPattern({ pattern, count }: Options): void {
  if (vertexNames(pattern).length === 0 && !count)
    throw new UsageError(
      'find writes a column for each named vertex, and the pattern has none: name one, as in (a)',
    );
}

export function find<V, E>(
  graph: Graph<V, E>,
  { pattern, distinct, count }: Options,
): Promise<number> | Table<Record<string, VertexId>> {
  const matches = graph.find(pattern, { distinct });
  if (count) return matches.count();
  const names = vertexNames(pattern);
  return matches
    .map((match) => Object.fromEntries(names.map((name) => [name, match[name].id])))
    .select(...names);
}

function vertexNames(pattern: string): string[] {
  return parsePattern(pattern).vertices.filter((name) => name !== undefined);
}
