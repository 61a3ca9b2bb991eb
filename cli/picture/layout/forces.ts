// d3-force draws its random numbers from a fixed seed, so the same graph always gets the same layout.
import { forceCollide, forceLink, forceManyBody, forceSimulation, forceX, forceY } from 'd3-force';
import type { Point } from '../scene';

export interface Spring {
  source: number;
  target: number;
  /** 1 for an ordinary link. */
  stiffness: number;
}

const LINK_LENGTH = 40;

/** Opens up the dense parts of a layout. Takes and gives points in units of about one link. */
export function relaxed(points: Point[], springs: Spring[]): Point[] {
  const nodes = points.map(({ x, y }) => ({ x: x * LINK_LENGTH, y: y * LINK_LENGTH }));
  const degrees = points.map(() => 0);
  for (const { source, target, stiffness } of springs) {
    degrees[source] += stiffness;
    degrees[target] += stiffness;
  }
  const links = springs.map(({ source, target, stiffness }) => {
    return { source, target, strength: stiffness / Math.max(1, Math.min(degrees[source], degrees[target])) };
  });
  // A tick of a large graph is slow, and its start is close enough for fewer.
  const ticks = points.length > 500 ? 120 : 300;
  forceSimulation(nodes)
    .force(
      'links',
      forceLink(links)
        .distance(LINK_LENGTH)
        .strength(({ strength }) => strength),
    )
    .force('charge', forceManyBody().strength(-160))
    // A page is wider than it is high.
    .force('x', forceX().strength(0.04))
    .force('y', forceY().strength(0.08))
    .alphaDecay(1 - 0.001 ** (1 / ticks))
    .stop()
    .tick(ticks);
  return nodes.map(({ x, y }) => ({ x: x / LINK_LENGTH, y: y / LINK_LENGTH }));
}

/** Moves circles just far enough that they do not cover each other. */
export function separated(points: Point[], radii: number[], gap: number): Point[] {
  const nodes = points.map(({ x, y }) => ({ x, y }));
  forceSimulation(nodes)
    .force('x', forceX((_, i) => points[i].x).strength(0.05))
    .force('y', forceY((_, i) => points[i].y).strength(0.05))
    .force('collide', forceCollide((_, i) => radii[i] + gap).iterations(2))
    .alphaDecay(0.06)
    .stop()
    .tick(60);
  return nodes;
}
