export type Edge = [src: number, dst: number, weight: number];

export interface TestGraph {
  vertices: number[];
  edges: Edge[];
}

/** Whole numbers below a bound, from Park and Miller's generator. */
export function seeded(seed: number): (below: number) => number {
  let state = seed * 7919;
  return (below) => Math.floor(((state = (state * 48271) % 2147483647) / 2147483647) * below);
}

export function range(length: number, first = 0): number[] {
  return Array.from({ length }, (_, i) => first + i);
}

/** A multigraph with hubs, loops, parallel and opposite edges, isolated vertices and gaps between ids. */
export function randomGraph(seed: number, vertexCount: number, edgeCount: number): TestGraph {
  const random = seeded(seed);
  const vertices = range(vertexCount).map((i) => 3 * i + random(3));
  const byPopularity = vertices.slice(0, -2);
  for (let i = 0; i < byPopularity.length; i++) {
    const j = random(i + 1);
    [byPopularity[i], byPopularity[j]] = [byPopularity[j], byPopularity[i]];
  }
  const pick = () => byPopularity[random(1 + random(byPopularity.length))];
  const edges = range(edgeCount).map((): Edge => [pick(), pick(), 1 + random(9)]);
  const [src, dst] = edges[0];
  edges.push([src, src, 1], [src, dst, 2], [dst, src, 3]);
  return { vertices, edges };
}

/** Keeps the edges that lead to a larger id. */
export function acyclic({ vertices, edges }: TestGraph): TestGraph {
  return { vertices, edges: edges.filter(([src, dst]) => src < dst) };
}

/** Makes many weights negative and leaves every cycle's total as it was. */
export function withNegativeWeights({ vertices, edges }: TestGraph): TestGraph {
  const height = (id: number) => (id * 37) % 23;
  return {
    vertices,
    edges: edges.map(([src, dst, weight]) => [src, dst, weight + height(src) - height(dst)]),
  };
}

export function path(length: number): [number, number][] {
  return range(length - 1, 1).map((id) => [id, id + 1]);
}

/** The hub is 0. */
export function star(leaves: number): [number, number][] {
  return range(leaves, 1).map((leaf) => [0, leaf]);
}

/** Reads edges written as `'1 2 0.5, 2 3 4'`. */
export function edgesOf(text: string): (number | string)[][] {
  return text
    .split(', ')
    .map((edge) => edge.split(' ').map((cell) => (/\d/.test(cell) ? Number(cell) : cell)));
}
