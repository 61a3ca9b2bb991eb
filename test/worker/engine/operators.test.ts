import fc from 'fast-check';
import { PARTITION_STRATEGIES } from '../../../shared/api/graph';
import { resultOf } from './in-process';
import { layouts, multigraphs, SEED } from './reference';

const byEnds = (a, b) => a[0] - b[0] || a[1] - b[1] || a[2] - b[2];
const valueOf = (model, id) => model.vertices.get(id);
const withEdges = (model, edges) => ({ ...model, edges });
const mapValues = (model, map) => ({
  ...model,
  vertices: new Map([...model.vertices].map(([id, value]) => [id, map(id, value)])),
});

function grouped(edges) {
  const sums = new Map();
  for (const [src, dst, attr] of edges)
    sums.set(`${src} ${dst}`, [src, dst, attr + (sums.get(`${src} ${dst}`)?.[2] ?? 0)]);
  return [...sums.values()];
}

function restricted(model, keepVertex, keepEdge) {
  const vertices = new Map([...model.vertices].filter(([id, value]) => keepVertex(id, value)));
  return {
    vertices,
    edges: model.edges.filter((edge) => vertices.has(edge[0]) && vertices.has(edge[1]) && keepEdge(edge)),
  };
}

const total = (model, id, end, of) =>
  model.edges.filter((edge) => edge[end] === id).reduce((sum, edge) => sum + of(edge), 0);

/** Each operator, and what it does to a graph held as a Map and a list. */
const OPERATORS = {
  mapEdges: [
    (graph) => graph.mapEdges((edge) => edge.attr + edge.srcId),
    (model) =>
      withEdges(
        model,
        model.edges.map(([src, dst, attr]) => [src, dst, attr + src]),
      ),
  ],
  mapTriplets: [
    (graph) => graph.mapTriplets(({ srcAttr, dstAttr }) => (srcAttr * 2 + dstAttr) % 50),
    (model) =>
      withEdges(
        model,
        model.edges.map(([src, dst]) => [src, dst, (valueOf(model, src) * 2 + valueOf(model, dst)) % 50]),
      ),
  ],
  reverse: [
    (graph) => graph.reverse(),
    (model) =>
      withEdges(
        model,
        model.edges.map(([src, dst, attr]) => [dst, src, attr]),
      ),
  ],
  subgraph: [
    (graph) =>
      graph.subgraph({
        vpred: (id, value) => (id + value) % 7 !== 0,
        epred: (edge) => (edge.attr + edge.srcAttr) % 5 !== 0,
      }),
    (model) =>
      restricted(
        model,
        (id, value) => (id + value) % 7 !== 0,
        ([src, , attr]) => (attr + valueOf(model, src)) % 5 !== 0,
      ),
  ],
  mask: [
    (graph) =>
      graph.mask(
        graph
          .reverse()
          .subgraph({ vpred: (id) => id !== 3 })
          .partitionBy('RandomVertexCut'),
      ),
    (model) =>
      restricted(
        model,
        (id) => id !== 3,
        ([src, dst]) => model.edges.some((edge) => edge[0] === dst && edge[1] === src),
      ),
  ],
  groupEdges: [
    (graph) => graph.groupEdges((a, b) => a + b),
    (model) => withEdges(model, grouped(model.edges)),
  ],
  removeSelfEdges: [
    (graph) => graph.removeSelfEdges(),
    (model) =>
      withEdges(
        model,
        model.edges.filter(([src, dst]) => src !== dst),
      ),
  ],
  convertToCanonicalEdges: [
    (graph) => graph.convertToCanonicalEdges((a, b) => a + b),
    (model) =>
      withEdges(
        model,
        grouped(model.edges.map(([src, dst, attr]) => [Math.min(src, dst), Math.max(src, dst), attr])),
      ),
  ],
  joinVertices: [
    (graph) =>
      graph.joinVertices(
        [
          [1, 10],
          ['2', 20],
          [999, 0],
        ],
        (_id, value, other) => value + other,
      ),
    (model) => mapValues(model, (id, value) => value + ({ 1: 10, 2: 20 }[id] ?? 0)),
  ],
  degrees: [
    (graph) =>
      graph
        .outerJoinVertices(graph.degrees, (_id, _value, degree) => degree ?? 99)
        .outerJoinVertices(graph.inDegrees, (_id, value, degree) => value * 3 + (degree ?? 77)),
    (model) =>
      mapValues(
        model,
        (id) =>
          (total(model, id, 0, () => 1) + total(model, id, 1, () => 1) || 99) * 3 +
          (total(model, id, 1, () => 1) || 77),
      ),
  ],
  aggregateMessages: [
    (graph) =>
      graph.outerJoinVertices(
        graph.aggregateMessages(
          (edge) => edge.sendToSrc(edge.dstAttr + edge.attr + 1),
          (a, b) => a + b,
        ),
        (_id, _value, sum) => (sum ?? 0) % 50,
      ),
    (model) =>
      mapValues(model, (id) => total(model, id, 0, ([, dst, attr]) => valueOf(model, dst) + attr + 1) % 50),
  ],
  compute: [
    (graph) =>
      graph.compute({
        compute(vertex, messages, { superstep }) {
          if (superstep === 0) for (const { dstId, attr } of vertex.outEdges) vertex.sendTo(dstId, attr);
          if (superstep === 0) vertex.sendToNeighbors(vertex.value);
          vertex.value = messages.reduce((a, b) => a + b, 0) % 50;
          vertex.voteToHalt();
        },
      }),
    (model) =>
      mapValues(model, (id) => total(model, id, 1, ([src, , attr]) => valueOf(model, src) + attr) % 50),
  ],
  ...Object.fromEntries(
    PARTITION_STRATEGIES.map((name) => [name, [(graph) => graph.partitionBy(name), (model) => model]]),
  ),
};

test('any chain of operators does what it does to a plain list of edges', () =>
  fc.assert(
    fc.asyncProperty(
      multigraphs(8),
      layouts,
      fc.array(fc.constantFrom(...Object.keys(OPERATORS)), { minLength: 1, maxLength: 6, size: 'max' }),
      async (input, layout, names) => {
        const start = { vertices: new Map(input.vertices.map((id) => [id, id * 3])), edges: input.edges };
        const model = names.reduce((model, name) => OPERATORS[name][1](model), start);
        const job = async (loaded) => {
          const graph = names.reduce(
            (graph, name) => OPERATORS[name][0](graph),
            loaded.mapVertices((id) => id * 3),
          );
          const triplets = await graph.triplets
            .map((t) => [t.srcId, t.dstId, t.attr, t.srcAttr, t.dstAttr])
            .collect();
          return [
            await graph.numVertices(),
            await graph.numEdges(),
            await graph.vertices.collect(),
            triplets.sort(byEnds),
          ];
        };
        const triplets = model.edges
          .map((edge) => [...edge, valueOf(model, edge[0]), valueOf(model, edge[1])])
          .sort(byEnds);
        expect(await resultOf(job, { ...input, ...layout })).toEqual([
          model.vertices.size,
          triplets.length,
          [...model.vertices],
          triplets,
        ]);
      },
    ),
    { seed: SEED, numRuns: 250 },
  ));
