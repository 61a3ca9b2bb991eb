import { findRoot } from '../../../algorithms/toolkit/shares';
import type { Link, Picture } from '../../../shared/views/picture';
import { boundsOf, type Point } from '../scene';
import { relaxed, separated } from './forces';
import { pack } from './pack';
import { distancesFrom, smoothed, stressLayout, type Neighbors } from './stress';

/** Forces would take too long for more. */
const MOST_FOR_FORCES = 1500;
/** A graph with this many hops from a vertex to the farthest is like a road network. */
const LONG = 20;

interface Component {
  members: number[];
  /** Between positions in `members`. */
  links: Link[];
}

interface Size {
  width: number;
  height: number;
}

/** A point for each vertex, such that their circles fit the room. The same picture always gets the same points. */
export function layOut(picture: Picture, radii: number[], room: Size): Point[] {
  const { vertices, coordinates, groups } = picture;
  if (vertices.length === 0) return [];
  if (coordinates) return fitted(mapped(picture), room);
  if (groups?.areVertices && picture.links.length === 0) return fitted(bubbles(radii), room, 1);
  const points: Point[] = [];
  const layouts = componentsOf(picture).map((component) =>
    layOutComponent(picture, component).map((point, i) => (points[component.members[i]] = point)),
  );
  pack(layouts, room.width / room.height);
  if (vertices.length > MOST_FOR_FORCES) return fitted(points, room);
  // A handful of vertices would look lost on a whole page.
  const share = Math.min(1, 0.25 + Math.sqrt(vertices.length) / 8);
  const used = { width: room.width * share, height: room.height * share };
  const gap = groups?.areVertices ? 10 : Math.min(11, 1500 / vertices.length);
  const apart = separated(fitted(points, used), radii, gap);
  return fitted(apart, room, 1);
}

/** Circles in a spiral around the first, with room for their labels. */
function bubbles(radii: number[]): Point[] {
  const gap = 26;
  let area = 0;
  const spiral = radii.map((radius, i) => {
    const distance = 1.2 * Math.sqrt(area);
    area += (radius + gap) ** 2;
    return { x: distance * Math.cos(i * 2.4), y: distance * Math.sin(i * 2.4) };
  });
  return separated(spiral, radii, gap);
}

/** North is up, and a degree of longitude is as long as it is halfway up the map. */
function mapped({ vertices, coordinates }: Picture): Point[] {
  const points = vertices.map(({ place }) => ({ x: place![0], y: -place![1] }));
  if (coordinates === 'plane') return points;
  const { y, height } = boundsOf(points);
  const narrowing = Math.max(0.2, Math.cos(((y + height / 2) * Math.PI) / 180));
  return points.map((point) => ({ x: point.x * narrowing, y: point.y }));
}

function fitted(points: Point[], room: Size, largestScale = Infinity): Point[] {
  const box = boundsOf(points);
  const fit = Math.min(largestScale, room.width / box.width, room.height / box.height);
  const scale = fit < Infinity ? fit : 1;
  return points.map(({ x, y }) => ({ x: (x - box.x) * scale, y: (y - box.y) * scale }));
}

function componentsOf({ vertices, links }: Picture): Component[] {
  const roots = Uint32Array.from(vertices.keys());
  for (const { from, to } of links) roots[findRoot(roots, from)] = findRoot(roots, to);
  const components = new Map<number, Component>();
  const componentOf = (vertex: number): Component => {
    const root = findRoot(roots, vertex);
    if (!components.has(root)) components.set(root, { members: [], links: [] });
    return components.get(root)!;
  };
  const positions = vertices.map((_, vertex) => componentOf(vertex).members.push(vertex) - 1);
  for (const link of links)
    componentOf(link.from).links.push({ ...link, from: positions[link.from], to: positions[link.to] });
  return [...components.values()];
}

function layOutComponent({ vertices, groups, kind }: Picture, component: Component): Point[] {
  const { members, links } = component;
  if (members.length <= 2) return members.map((_, i) => ({ x: i, y: 0 }));
  const byHops = neighborsOf(component, () => 1);
  const isLong = distancesFrom(byHops, 0).some((hops) => hops >= LONG);
  if (isLong) {
    const roads = neighborsOf(component, lengthsOf(links));
    return members.length > MOST_FOR_FORCES ? smoothed(stressLayout(roads), roads) : stressLayout(roads);
  }
  if (members.length > MOST_FOR_FORCES) return stressLayout(byHops);

  // Links that leave a group, or that are not the result, give way, so that the result shows in the shape too.
  const isLoose = ({ from, to, result }: Link): boolean =>
    groups
      ? !groups.areVertices && vertices[members[from]].value !== vertices[members[to]].value
      : kind === 'pairs' && !result;
  const start = stressLayout(neighborsOf(component, (link) => (isLoose(link) ? 3 : 1)));
  const springs = links.map((link) => ({
    source: link.from,
    target: link.to,
    stiffness: isLoose(link) ? 0.12 : 1,
  }));
  return relaxed(start, springs);
}

/** The weights of roads are their lengths. These are in units of the mean, and none is next to nothing. */
function lengthsOf(links: Link[]): (link: Link) => number {
  if (!links.every(({ weight = 0 }) => weight >= 0 && weight < Infinity)) return () => 1;
  const mean = links.reduce((sum, { weight = 0 }) => sum + weight, 0) / links.length || 1;
  return ({ weight = mean }) => Math.max(0.05, weight / mean);
}

function neighborsOf({ members, links }: Component, lengthOf: (link: Link) => number): Neighbors {
  const neighbors: Neighbors = members.map(() => []);
  for (const link of links) {
    neighbors[link.from].push({ vertex: link.to, length: lengthOf(link) });
    neighbors[link.to].push({ vertex: link.from, length: lengthOf(link) });
  }
  return neighbors;
}
