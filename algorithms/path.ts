// One shortest path from a source to a target, as a row for each vertex on it.
// Method: the search of toolkit/distances.ts, which ends once nothing as near as the target is left. The way back then
// follows the edges that weigh just the difference between their ends' distances.
import type { Graph } from '../shared/api/graph';
import type { Table } from '../shared/api/table';
import type { VertexId } from '../shared/ids';
import { sssp } from './sssp';
import { checkOptions, distancesFrom, ID, type ParameterTable } from './toolkit';

export interface PathOptions {
  source: VertexId;
  target: VertexId;
}

export interface PathStep {
  /** 0 at the source. */
  step: number;
  id: VertexId;
  /** From the source. */
  distance: number;
}

export const PATH_PARAMETERS = {
  source: { kind: ID, about: 'the vertex to start from', required: true },
  target: { kind: ID, about: 'the vertex to reach', required: true },
} satisfies ParameterTable<PathOptions>;

interface Stop {
  distance: number;
  /** On the way to the target. */
  next: VertexId | null;
}

/** Of several shortest paths, one with the fewest edges, and then the smallest ids. The table is empty if there is none. */
export async function path<V>(graph: Graph<V, number>, options: PathOptions): Promise<Table<PathStep>> {
  const checked = checkOptions('path', PATH_PARAMETERS, options);
  await graph.ready();
  const [source, target] = [graph.vertexId(checked.source), graph.vertexId(checked.target)];
  // With a negative weight, any vertex may still have a shorter way to offer.
  const distances = (await distancesFrom(graph, source, true, target)) ?? (await sssp(graph, { source }));
  const steps: PathStep[] = [];
  if ((await distances.vertices.lookup(target)) === Infinity) {
    const hint = graph.undirected ? '' : ' (edges are followed in their direction; --undirected lifts that)';
    graph.warn(`there is no path from ${source} to ${target}${hint}`);
  } else {
    const stops = new Map(await waysTo(distances, source, target));
    for (let id = source; steps.at(-1)?.id !== target; id = stops.get(id)!.next!)
      steps.push({ step: steps.length, id, distance: stops.get(id)!.distance });
  }
  return graph.parallelize(steps).select('step', 'id', 'distance');
}

/** A search backwards from the target, until it has met the source. */
function waysTo(
  distances: Graph<number, number>,
  source: VertexId,
  target: VertexId,
): Promise<[VertexId, Stop][]> {
  const { compareIds } = distances;
  return distances
    .mapVertices((id, distance): Stop => ({ distance, next: id === target ? id : null }))
    .pregel<VertexId | null, { isDone: boolean }>({
      initialMsg: null,
      activeDirection: 'in',
      aggregators: { isDone: { initial: false, merge: (a, b) => a || b } },
      stopWhen: ({ aggregated }) => aggregated.isDone && 'converged',
      vprog(id, stop, next, context) {
        if (id === source && next !== null) context.aggregate('isDone', true);
        return next === null ? stop : { distance: stop.distance, next };
      },
      sendMsg(edge) {
        const isOnAWay =
          edge.dstAttr.next !== null && edge.srcAttr.distance + edge.attr === edge.dstAttr.distance;
        if (isOnAWay && edge.srcAttr.next === null) edge.sendToSrc(edge.dstId);
      },
      mergeMsg: (a, b) => (compareIds(a!, b!) < 0 ? a : b),
    })
    .vertices.filter((_id, { next }) => next !== null)
    .collect({ limit: Infinity });
}
