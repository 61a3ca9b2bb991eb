import { forceCollide, forceLink, forceManyBody, forceSimulation, forceX, forceY } from 'd3-force';
import type { Graph } from './replay';

export interface Point {
  x: number;
  y: number;
}

export const RADIUS = 20;
const EDGE_LENGTH = 150;
const TICKS = 200;

/** The same graph always gets the same picture: the start is fixed, and so are d3's random numbers. */
export function layOut({ vertices, edges }: Graph): Map<string, Point> {
  const links = edges
    .filter(({ src, dst }) => src !== dst)
    .map(({ src, dst }) => ({ source: src, target: dst }));
  // Repulsion adds up, and would blow a large graph up until its vertices are specks.
  const crowding = Math.min(1, vertices.length / 100);
  const nodes = startingPoints({ vertices, edges });
  forceSimulation(nodes)
    .alphaDecay(1 - 0.001 ** (1 / TICKS))
    .force(
      'edges',
      forceLink<(typeof nodes)[number], (typeof links)[number]>(links)
        .id(({ id }) => id)
        .distance(EDGE_LENGTH * (1 - 0.35 * crowding)),
    )
    .force(
      'apart',
      forceManyBody()
        .strength(-700 + 560 * crowding)
        .distanceMax(EDGE_LENGTH * 6),
    )
    .force('room', forceCollide(RADIUS * 2.2))
    // Keeps components together, in a picture that is wider than high.
    .force('x', forceX().strength(0.01))
    .force('y', forceY().strength(0.025))
    .stop()
    .tick(TICKS);
  return new Map(nodes.map((node) => [node.id, node]));
}

/**
 * Forces alone leave paths and grids folded over themselves. Starting from breadth-first layers, with
 * neighbours already near each other, they have only to relax.
 */
function startingPoints({ vertices, edges }: Graph): (Point & { id: string })[] {
  const neighbours = new Map(vertices.map((id) => [id, [] as string[]]));
  for (const { src, dst } of edges) {
    neighbours.get(src)!.push(dst);
    neighbours.get(dst)!.push(src);
  }
  const layers: string[][] = [];
  const seen = new Set<string>();
  const isNew = (id: string) => !seen.has(id) && seen.add(id);
  for (const root of vertices.toSorted((a, b) => neighbours.get(a)!.length - neighbours.get(b)!.length)) {
    let layer = [root].filter(isNew);
    for (let depth = 0; layer.length > 0; depth++) {
      (layers[depth] ??= []).push(...layer);
      layer = layer.flatMap((id) => neighbours.get(id)!).filter(isNew);
    }
  }
  return layers.flatMap((layer, depth) =>
    layer.map((id, place) => ({
      id,
      x: (depth - layers.length / 2) * EDGE_LENGTH,
      y: (place - (layer.length - 1) / 2) * EDGE_LENGTH * 0.6 + (depth % 2) * RADIUS,
    })),
  );
}
