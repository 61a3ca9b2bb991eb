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
  const neighbours = new Map(vertices.map((id) => [id, new Set<string>()]));
  for (const { source, target } of links) {
    neighbours.get(source)!.add(target);
    neighbours.get(target)!.add(source);
  }
  // Around a hub, the messages need room.
  const lengths = links.map(({ source, target }) => {
    const degree = Math.max(neighbours.get(source)!.size, neighbours.get(target)!.size);
    return Math.max(EDGE_LENGTH * (1 - 0.35 * crowding), Math.min(degree * 18, EDGE_LENGTH * 2));
  });
  const nodes = startingPoints(neighbours);
  forceSimulation(nodes)
    .alphaDecay(1 - 0.001 ** (1 / TICKS))
    .force(
      'edges',
      forceLink<(typeof nodes)[number], (typeof links)[number]>(links)
        .id(({ id }) => id)
        .distance((_, i) => lengths[i]),
    )
    .force(
      'apart',
      forceManyBody()
        .strength(-700 + 560 * crowding)
        .distanceMax(EDGE_LENGTH * 6),
    )
    .force('room', forceCollide(RADIUS * 2.2))
    // Keeps components together, in a picture that is wider than high.
    .force('x', forceX().strength(0.025 - 0.015 * crowding))
    .force('y', forceY().strength(0.05 - 0.03 * crowding))
    .stop()
    .tick(TICKS);
  return new Map(nodes.map((node) => [node.id, node]));
}

/**
 * Forces alone leave paths and grids folded over themselves. Starting from breadth-first layers, with
 * neighbours already near each other, they have only to relax.
 */
function startingPoints(neighbours: Map<string, Set<string>>): (Point & { id: string })[] {
  const layers: string[][] = [];
  const seen = new Set<string>();
  const isNew = (id: string) => !seen.has(id) && seen.add(id);
  for (const root of [...neighbours.keys()].sort(
    (a, b) => neighbours.get(a)!.size - neighbours.get(b)!.size,
  )) {
    let layer = [root].filter(isNew);
    for (let depth = 0; layer.length > 0; depth++) {
      (layers[depth] ??= []).push(...layer);
      layer = layer.flatMap((id) => [...neighbours.get(id)!]).filter(isNew);
    }
  }
  return layers.flatMap((layer, depth) =>
    layer.map((id, position) => ({
      id,
      x: (depth - layers.length / 2) * EDGE_LENGTH,
      y: (position - (layer.length - 1) / 2) * EDGE_LENGTH * 0.6 + (depth % 2) * RADIUS,
    })),
  );
}
