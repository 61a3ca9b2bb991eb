// The benchmark's work on graphology. It speaks the protocol in systems/peer.ts.
const { readFileSync, writeFileSync } = require('node:fs');
const { createInterface } = require('node:readline');
const { DirectedGraph } = require('graphology');
const { connectedComponents } = require('graphology-components');
const pagerank = require('graphology-metrics/centrality/pagerank');
const { dijkstra } = require('graphology-shortest-path');

const [path, work, source, answer] = process.argv.slice(2);

const graph = new DirectedGraph();
for (const line of readFileSync(path, 'utf8').trim().split('\n')) {
  const [from, to, weight = 1] = line.split(' ');
  // Its paths name no edges, so of parallel roads only the shortest is kept.
  graph.updateEdge(from, to, (edge) => ({ weight: Math.min(edge.weight ?? Infinity, Number(weight)) }));
}

/** Each returns a function from a vertex to its value. */
const works = {
  pagerank() {
    const ranks = pagerank(graph, { getEdgeWeight: null, tolerance: 1e-11, maxIterations: 1000 });
    return (id) => ranks[id] * graph.order;
  },
  wcc() {
    const labels = {};
    for (const members of connectedComponents(graph)) {
      const smallest = members.reduce((a, b) => Math.min(a, b));
      for (const id of members) labels[id] = smallest;
    }
    return (id) => labels[id];
  },
  sssp() {
    const paths = dijkstra.singleSource(graph, source);
    const step = (sum, id, i, ids) => (i === 0 ? 0 : sum + graph.getEdgeAttribute(ids[i - 1], id, 'weight'));
    return (id) => paths[id]?.reduce(step, 0) ?? Infinity;
  },
};

console.log('ready');
createInterface(process.stdin).on('line', () => {
  const start = performance.now();
  const valueOf = works[work]();
  const elapsedMs = performance.now() - start;
  writeFileSync(answer, graph.mapNodes((id) => `${id},${valueOf(id)}\n`).join(''));
  console.log(elapsedMs);
});
