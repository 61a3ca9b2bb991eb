// Landmarks: each vertex gets its hops to every landmark that it reaches, as GraphX's ShortestPaths does.
// Method: one breadth-first search for each landmark, all in the same run, against the edges' direction.
// Potamias, Bonchi, Castillo and Gionis, "Fast shortest path distance estimation in large networks", 2009.
import type { Graph } from '../shared/api/graph';
import type { VertexId } from '../shared/ids';
import { checkOptions, IDS, type ParameterTable } from './toolkit';

export interface LandmarksOptions {
  ids: VertexId[];
}

export const LANDMARKS_PARAMETERS = {
  ids: { kind: IDS, about: 'the landmarks', required: true },
} satisfies ParameterTable<LandmarksOptions>;

/** Hops from each vertex to each landmark. Landmarks that it does not reach are left out. */
export async function landmarks<V, E>(
  graph: Graph<V, E>,
  options: LandmarksOptions,
): Promise<Graph<Map<VertexId, number>, E>> {
  const { ids } = checkOptions('landmarks', LANDMARKS_PARAMETERS, options);
  await graph.ready();
  const targets = [ids].flat().map((id) => graph.vertexId(id));
  return graph
    .mapVertices((id) => targets.map((target): number => (id === target ? 0 : Infinity)))
    .pregel<number[]>({
      initialMsg: [],
      activeDirection: 'in',
      vprog: (_id, hops, nextHops) => lowerTo(hops, nextHops, 1),
      sendMsg: (edge) => {
        const { srcAttr, dstAttr } = edge;
        if (dstAttr.some((hops, i) => hops + 1 < srcAttr[i])) edge.sendToSrc(dstAttr);
      },
      mergeMsg: (a, b) => lowerTo(a, b, 0),
    })
    .mapVertices(
      (_id, hops) =>
        new Map(
          targets.map((target, i) => [target, hops[i]] as const).filter(([, count]) => count < Infinity),
        ),
    );
}

function lowerTo(hops: number[], offers: number[], extra: number): number[] {
  for (let i = 0; i < offers.length; i++) hops[i] = Math.min(hops[i], offers[i] + extra);
  return hops;
}
