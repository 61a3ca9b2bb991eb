// Graphs with vertices of their own.
import type { Graph } from '../../shared/api/graph';
import type { VertexTable } from '../../shared/api/sets';
import { contracted, type Contraction } from '../engine/graphs/contract';
import { graphFromRows } from '../engine/graphs/new-graph';
import type { WholeGraph } from '../storage/vertices';
import { checkOptionalReturning, checkReturning } from './arguments';
import { LazyGraph } from './graph';
import { IdSpace } from './id-space';
import type { Runtime } from './runtime';
import type { Stage } from './stages';
import type { LazyTable } from './table';
import { asTable, tableStage } from './vertex-tables';

export function builtGraph(
  runtime: Runtime,
  edges: LazyTable<unknown>,
  given: unknown,
): Graph<unknown, unknown> {
  const vertices = given === undefined ? undefined : asTable(runtime, 'buildGraph', given);
  const { length } = edges.stages;
  const stage = runtime.stage(
    ['buildGraph', edges.signature, vertices?.signature],
    [...edges.stages, ...(vertices?.stages ?? [])],
    (partition, ...parts) =>
      graphFromRows(
        partition,
        edges.feed(partition, parts.slice(0, length)),
        vertices?.pairs('buildGraph', partition, parts.slice(length)),
        runtime.roomBytes,
      ),
  );
  return graphOf(runtime, stage, false);
}

export function contractedGraph<V, E>(
  runtime: Runtime,
  graph: LazyGraph<V, E>,
  labels: VertexTable<unknown>,
  contraction: Contraction,
): Graph<V, E> {
  checkReturning(runtime, 'mergeEdges, the second argument of contract,', contraction.mergeEdges);
  checkOptionalReturning(
    runtime,
    'mergeVertices, the third argument of contract,',
    contraction.mergeVertices,
  );
  const stage = runtime.stage(
    ['contract'],
    [graph.vertexStage, graph.edgeStage, tableStage(runtime, 'contract', labels, graph.vertexSet)],
    (partition, ...parts) => contracted(partition, parts, contraction, runtime.roomBytes),
  );
  return graphOf(runtime, stage, graph.undirected);
}

function graphOf<V, E>(runtime: Runtime, whole: Stage<WholeGraph>, undirected: boolean): Graph<V, E> {
  const edges = runtime.stage(['edges of'], [whole], (_partition, { edges }) => edges);
  return new LazyGraph(runtime, whole, edges, {
    ids: IdSpace.builtBy(runtime, whole),
    pruned: true,
    undirected,
  });
}
