// The algorithms' definitions, written as plainly as they can be and sharing nothing with the product.
import type { Edge, TestGraph } from './graphs';

export function eachVertex<T>({ vertices }: TestGraph, valueOf: (id: number) => T): Record<number, T> {
  return Object.fromEntries(vertices.map((id) => [id, valueOf(id)]));
}

export function directed({ vertices, edges }: TestGraph, direction: string): TestGraph {
  const backwards = edges.map(([src, dst, weight]): Edge => [dst, src, weight]);
  return { vertices, edges: { out: edges, in: backwards, either: [...edges, ...backwards] }[direction] };
}

export function distances(graph: TestGraph, source: number, weighted = true) {
  const distance = eachVertex(graph, (id) => (id === source ? 0 : Infinity));
  for (let changed = true; changed;) {
    changed = false;
    for (const [src, dst, weight] of graph.edges) {
      const offer = distance[src] + (weighted ? weight : 1);
      if (offer < distance[dst]) [distance[dst], changed] = [offer, true];
    }
  }
  return distance;
}

/** `hops[a][b]` is the number of edges from a to b. */
export function allHops(graph: TestGraph) {
  return eachVertex(graph, (id) => distances(graph, id, false));
}

export function strongComponents(graph: TestGraph) {
  const hops = allHops(graph);
  return eachVertex(graph, (a) =>
    Math.min(...graph.vertices.filter((b) => hops[a][b] + hops[b][a] < Infinity)),
  );
}

export function pagerank(graph: TestGraph, iterations: number, damping = 0.85, sources = graph.vertices) {
  const outDegree = eachVertex(graph, () => 0);
  for (const [src] of graph.edges) outDegree[src]++;
  const restart = eachVertex(graph, () => 0);
  for (const id of sources) restart[id] = 1 / sources.length;
  let rank = restart;
  for (let i = 0; i < iterations; i++) {
    const inSinks = graph.vertices.reduce((sum, id) => sum + (outDegree[id] === 0 ? rank[id] : 0), 0);
    const next = eachVertex(graph, (id) => (1 - damping + damping * inSinks) * restart[id]);
    for (const [src, dst] of graph.edges) next[dst] += (damping * rank[src]) / outDegree[src];
    rank = next;
  }
  return rank;
}

export function labelPropagation(graph: TestGraph, iterations: number) {
  const { edges } = directed(graph, 'either');
  let label = eachVertex(graph, (id) => id);
  for (let i = 0; i < iterations; i++) {
    label = eachVertex(graph, (id) => {
      const votes = edges.filter(([, dst]) => dst === id).map(([src]) => label[src]);
      const count = (vote) => votes.filter((other) => other === vote).length;
      return votes.toSorted((a, b) => count(b) - count(a) || a - b)[0] ?? label[id];
    });
  }
  return label;
}

function neighbors(graph: TestGraph) {
  const sets = eachVertex(graph, () => new Set<number>());
  for (const [src, dst] of directed(graph, 'either').edges) if (src !== dst) sets[src].add(dst);
  return sets;
}

/** For each vertex, the ordered pairs of its neighbours that one of `links` joins. */
function linkedPairs(graph: TestGraph, links: Edge[]) {
  const around = neighbors(graph);
  return eachVertex(graph, (id) => {
    const inside = links.filter(([a, b]) => a !== b && around[id].has(a) && around[id].has(b));
    return new Set(inside.map(([a, b]) => `${a} ${b}`)).size;
  });
}

export function triangles(graph: TestGraph) {
  const pairs = linkedPairs(graph, directed(graph, 'either').edges);
  return eachVertex(graph, (id) => pairs[id] / 2);
}

export function clustering(graph: TestGraph) {
  const [pairs, around] = [linkedPairs(graph, graph.edges), neighbors(graph)];
  return eachVertex(graph, (id) => pairs[id] / (around[id].size * (around[id].size - 1) || 1));
}

export function coreNumbers(graph: TestGraph) {
  const around = neighbors(graph);
  const core = {};
  const left = new Set(graph.vertices);
  for (let k = 0; left.size > 0;) {
    const weakest = [...left].reduce((a, b) => (around[a].size <= around[b].size ? a : b));
    core[weakest] = k = Math.max(k, around[weakest].size);
    left.delete(weakest);
    for (const other of around[weakest]) around[other].delete(weakest);
  }
  return core;
}

export function kHop(graph: TestGraph, { k = 2, direction = 'either', within = false }) {
  const next = eachVertex(graph, (): number[] => []);
  for (const [src, dst] of directed(graph, direction).edges) next[src].push(dst);
  return eachVertex(graph, (id) => {
    const hops = new Map([[id, 0]]);
    for (const [at, count] of hops) {
      if (count < k) for (const other of next[at]) if (!hops.has(other)) hops.set(other, count + 1);
    }
    const found = [...hops.keys()].filter((other) => (within ? other !== id : hops.get(other) === k));
    return found.sort((a, b) => a - b);
  });
}

/** Every edge must lead to a larger id. */
export function schedule(graph: TestGraph) {
  const edges = graph.edges.toSorted(([a], [b]) => a - b);
  const earliest = eachVertex(graph, () => 0);
  for (const [src, dst, weight] of edges) earliest[dst] = Math.max(earliest[dst], earliest[src] + weight);
  const end = Math.max(...Object.values(earliest));
  const latest = eachVertex(graph, () => end);
  for (const [src, dst, weight] of edges.toReversed())
    latest[src] = Math.min(latest[src], latest[dst] - weight);
  return eachVertex(graph, (id) => {
    const slack = latest[id] - earliest[id];
    return { earliest: earliest[id], latest: latest[id], slack, critical: slack === 0 };
  });
}
