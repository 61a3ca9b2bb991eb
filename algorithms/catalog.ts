import type { Graph } from '../shared/api/graph';
import type { JobFunction, Params, VertexRecord } from '../shared/api/job';
import { bfs, BFS_PARAMETERS } from './bfs';
import { MAX_VALUE_PARAMETERS, maxValue } from './max-value';
import { checkPagerankOptions, pagerank, PAGERANK_PARAMETERS } from './pagerank';
import { type Parameter, type Parsed, parseParams, unknownName } from './parameters';
import { sssp, SSSP_PARAMETERS } from './sssp';
import { wcc, WCC_PARAMETERS } from './wcc';

export interface BuiltinDescription {
  name: string;
  /** The value that each vertex gets. */
  summary: string;
  parameters: { name: string; description: string }[];
}

interface Builtin extends BuiltinDescription {
  jobFor(params: Params): JobFunction;
}

function describe({ about, kind, required, default: fallback }: Parameter<unknown>): string {
  const whenAbsent = required ? '; required' : fallback === undefined ? '' : `; default ${fallback}`;
  return `${about} (${kind.expected}${whenAbsent})`;
}

/** `checkTogether` refuses options that are each right but do not go together. */
function builtin<Table extends Record<string, Parameter<unknown>>>(
  name: string,
  summary: string,
  table: Table,
  run: (graph: Graph<VertexRecord | undefined, number>, options: NoInfer<Parsed<Table>>) => unknown,
  checkTogether?: (options: NoInfer<Parsed<Table>>) => void,
): Builtin {
  return {
    name,
    summary,
    parameters: Object.entries(table).map(([name, parameter]) => ({
      name,
      description: describe(parameter),
    })),
    jobFor(params) {
      const options = parseParams(name, table, params);
      checkTogether?.(options);
      return (graph) => run(graph, options);
    },
  };
}

const BUILTINS = [
  builtin('sssp', 'least total weight from the source', SSSP_PARAMETERS, sssp),
  builtin('bfs', 'hops from the source', BFS_PARAMETERS, bfs),
  builtin('pagerank', 'rank', PAGERANK_PARAMETERS, pagerank, checkPagerankOptions),
  builtin('wcc', 'smallest id in the weakly connected component', WCC_PARAMETERS, wcc),
  builtin('max-value', 'largest value that reaches the vertex', MAX_VALUE_PARAMETERS, maxValue),
];

export function listBuiltins(): readonly BuiltinDescription[] {
  return BUILTINS;
}

/** The job that runs a built-in algorithm. A wrong name or parameter throws a `UsageError`. */
export function builtinJob(name: string, params: Params): JobFunction {
  const found = BUILTINS.find((candidate) => candidate.name === name);
  if (found) return found.jobFor(params);
  const names = BUILTINS.map((candidate) => candidate.name);
  throw unknownName('there is no algorithm', name, names);
}
