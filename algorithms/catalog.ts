import type { Graph } from '../shared/api/graph';
import type { JobFunction, Params, VertexRecord } from '../shared/api/job';
import { bfs, BFS_PARAMETERS } from './bfs';
import { betweenness, BETWEENNESS_PARAMETERS } from './centrality/betweenness';
import { closeness, CLOSENESS_PARAMETERS } from './centrality/closeness';
import { COMMUNITY_PARAMETERS, leiden, louvain } from './communities/communities';
import { cdlp, CDLP_PARAMETERS } from './cdlp';
import { criticalPath } from './critical-path';
import { degrees, DEGREES_PARAMETERS } from './degrees';
import { checkPattern, find, FIND_PARAMETERS } from './find';
import { graphFigures } from './info';
import { kCore } from './k-core';
import { checkKHopOutput, K_HOP_PARAMETERS, kHop } from './k-hop/k-hop';
import { landmarks, LANDMARKS_PARAMETERS } from './landmarks';
import { lcc } from './lcc';
import { MAX_VALUE_PARAMETERS, maxValue } from './max-value';
import { GRAPHX_ALGORITHMS, unknownName } from './toolkit/names';
import { checkPagerankOptions, pagerank, PAGERANK_PARAMETERS } from './pagerank';
import { type Parameter, type Parsed, parseParams } from './toolkit/parameters';
import { scc, SCC_PARAMETERS } from './scc';
import { path, PATH_PARAMETERS } from './path';
import type { BuiltinName } from './signatures';
import { similar, SIMILAR_PARAMETERS } from './similar';
import { spanningForest } from './spanning-forest';
import { walkLines, WALKS_PARAMETERS } from './walks';
import { sssp, SSSP_PARAMETERS } from './sssp';
import { checkSvdPlusPlusOptions, SVD_PLUS_PLUS_PARAMETERS, svdPlusPlus } from './svd-plus-plus';
import { triangles } from './triangles';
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
  name: BuiltinName | 'load' | 'info',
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
  builtin('scc', 'smallest id in the strongly connected component', SCC_PARAMETERS, scc),
  builtin('max-value', 'largest value that reaches the vertex', MAX_VALUE_PARAMETERS, maxValue),
  builtin('k-hop', 'the vertices k hops away, or their number', K_HOP_PARAMETERS, kHop, checkKHopOutput),
  builtin('critical-path', 'earliest and latest time, slack, and whether critical', {}, criticalPath),
  builtin('landmarks', 'hops to each landmark', LANDMARKS_PARAMETERS, landmarks),
  builtin('cdlp', 'community label', CDLP_PARAMETERS, cdlp),
  builtin('lcc', 'local clustering coefficient', {}, lcc),
  builtin('triangles', 'triangles at the vertex', {}, triangles),
  builtin('k-core', 'core number', {}, kCore),
  builtin('leiden', 'smallest id in the community', COMMUNITY_PARAMETERS, leiden),
  builtin('louvain', 'smallest id in the community', COMMUNITY_PARAMETERS, louvain),
  builtin('betweenness', 'shortest paths through the vertex', BETWEENNESS_PARAMETERS, betweenness),
  builtin('closeness', 'how near the others are to the vertex', CLOSENESS_PARAMETERS, closeness),
  builtin('similar', 'a row for each vertex and each of its best matches', SIMILAR_PARAMETERS, similar),
  builtin('path', 'a row for each vertex on one shortest path', PATH_PARAMETERS, path),
  builtin('spanning-forest', 'a row for each edge of a minimum spanning forest', {}, spanningForest),
  builtin('walks', 'a line of ids for each random walk', WALKS_PARAMETERS, walkLines),
  builtin('find', 'a row for each match of a pattern, or their number', FIND_PARAMETERS, find, checkPattern),
  builtin('degrees', 'degree, 0 included', DEGREES_PARAMETERS, degrees),
  builtin('svd++', 'latent factors and bias', SVD_PLUS_PLUS_PARAMETERS, svdPlusPlus, checkSvdPlusPlusOptions),
];

export function listBuiltins(): readonly BuiltinDescription[] {
  return BUILTINS;
}

// These two have commands of their own, so they are not listed.
export const LOAD = builtin('load', 'the graph as it was read', {}, (graph) => graph);
export const INFO = builtin('info', 'the figures of the whole graph', {}, graphFigures);

const ALWAYS_WEIGHTED = ['sssp', 'critical-path', 'svd++', 'path', 'spanning-forest'];

/** The job that runs a built-in algorithm. A wrong name or parameter throws a `UsageError`. */
export function builtinJob(name: string, params: Params): JobFunction {
  return builtinNamed(name).jobFor(params);
}

/**
 * How a built-in stands to weights: its parameters, in which naming a weight column implies `weighted`; whether it
 * then reads weights; and whether it could.
 */
export function weighing(name: string, given: Params, isColumnNamed: boolean) {
  const isOptional = builtinNamed(name).parameters.some((parameter) => parameter.name === 'weighted');
  const params = isOptional && isColumnNamed ? { weighted: 'true', ...given } : given;
  return { params, isOptional, readsWeights: ALWAYS_WEIGHTED.includes(name) || params.weighted === 'true' };
}

function builtinNamed(name: string): Builtin {
  const found = [...BUILTINS, INFO, LOAD].find((candidate) => candidate.name === name);
  if (found) return found;
  const names = BUILTINS.map((candidate) => candidate.name);
  throw unknownName('there is no algorithm', name, names, GRAPHX_ALGORITHMS);
}
