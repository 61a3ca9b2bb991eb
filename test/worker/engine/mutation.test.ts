import fc from 'fast-check';
import { resultOf, runInProcess } from './in-process';
import { layouts, multigraphs, SEED } from './reference';

const byJson = (rows) => rows.map((row) => JSON.stringify(row)).sort();

/** The rules of `ComputeVertex`, written plainly. */
function referenceCompute({ vertices, edges }, compute, maxIterations) {
  const values = new Map(vertices.map((id) => [id, 0]));
  let awake = new Set(vertices);
  let inbox = [];
  for (let superstep = 0; superstep <= maxIterations; superstep++) {
    const asked = { sent: [], cut: [], removed: [], vertices: [], edges: [] };
    const running = [...new Set([...awake, ...inbox.map(([id]) => id)])].sort((a, b) => a - b);
    awake = new Set(running);
    for (const id of running) {
      const outEdges = edges.filter(([src]) => src === id).map(([, dstId, attr]) => ({ dstId, attr }));
      const vertex = {
        ...{ id, value: values.get(id), outEdges, outDegree: outEdges.length },
        sendTo: (to, message) => asked.sent.push([to, message]),
        sendToNeighbors: (message) => outEdges.forEach(({ dstId }) => asked.sent.push([dstId, message])),
        voteToHalt: () => awake.delete(id),
        removeEdges: (dst) => asked.cut.push(`${id} ${dst}`),
        remove: () => asked.removed.push(id),
        addVertex: (added, value) => asked.vertices.push([added, value]),
        addEdge: (dst, attr) => asked.edges.push([id, dst, attr]),
      };
      compute(
        vertex,
        inbox.filter(([to]) => to === id).map(([, message]) => message),
        { superstep },
      );
      values.set(id, vertex.value);
    }
    for (const id of asked.removed) [values, awake].forEach((set) => set.delete(id));
    const isThere = ([src, dst]) => values.has(src) && values.has(dst);
    edges = edges.filter((edge) => !asked.cut.includes(`${edge[0]} ${edge[1]}`) && isThere(edge));
    for (const [id, value] of asked.vertices) {
      if (values.has(id)) continue;
      awake.add(id);
      values.set(id, value);
    }
    edges.push(...asked.edges.filter(isThere));
    inbox = asked.sent.filter(([id]) => values.has(id));
  }
  return { vertices: byJson([...values]), edges: byJson(edges) };
}

/** Asks for every kind of change, with conflicts, at the whim of a hash. */
const busy =
  (seed, count) =>
  (vertex, messages, { superstep }) => {
    let state = seed + 31 * vertex.id + 977 * superstep;
    const draw = (below) => (state = (state * 48_271 + 11) % 2_147_483_647) % below;
    vertex.value += messages.reduce((sum, message) => sum + message, vertex.outDegree);
    for (const { attr } of vertex.outEdges) vertex.value += attr;
    if (draw(2) === 0) vertex.sendToNeighbors(1);
    if (draw(3) === 0) vertex.sendTo(draw(count), 10);
    if (draw(3) === 0) vertex.removeEdges(draw(count));
    if (draw(6) === 0) vertex.remove();
    if (draw(3) === 0) vertex.addEdge(draw(count), superstep + 2);
    // Sometimes so many that the partitions' numbers must move apart.
    for (let left = draw(4) > 0 ? 0 : draw(12) > 0 ? 1 : 40; left > 0; left--) {
      const id = draw(left > 1 ? 400 : count + 4);
      vertex.addVertex(id, 100 * vertex.id);
      if (draw(2) === 0) vertex.addEdge(id, 1);
      if (draw(2) === 0) vertex.sendTo(id, 1000);
    }
    if (draw(2) === 0) vertex.voteToHalt();
  };

const jobOf = (compute, combines?) => async (graph) => {
  const combiner = combines ? (a, b) => a + b : undefined;
  const { vertices, triplets } = graph.mapVertices(() => 0).compute({ compute, combiner, maxIterations: 3 });
  const edges = await triplets.map(({ srcId, dstId, attr }) => [srcId, dstId, attr]).collect();
  return { vertices: byJson(await vertices.collect()), edges: byJson(edges) };
};

test('changes follow the stated rules, for any partitions', () =>
  fc.assert(
    fc.asyncProperty(
      multigraphs(),
      layouts,
      fc.nat(1000),
      fc.boolean(),
      async (graph, layout, seed, combines) => {
        const compute = busy(seed, graph.vertices.length);
        expect(await resultOf(jobOf(compute, combines), { ...graph, ...layout })).toEqual(
          referenceCompute(graph, compute, 3),
        );
      },
    ),
    { seed: SEED, numRuns: 40 },
  ));

test('a run resumed from any checkpoint makes the same graph', () =>
  fc.assert(
    fc.asyncProperty(multigraphs(), layouts, fc.nat(1000), async (graph, layout, seed) => {
      const compute = busy(seed, graph.vertices.length);
      const { checkpoints } = await runInProcess(jobOf(compute), {
        ...graph,
        ...layout,
        checkpointing: true,
      });
      const expected = referenceCompute(graph, compute, 3);
      for (const resumeFrom of checkpoints)
        expect(await resultOf(jobOf(compute), { edges: [], ...layout, workers: 2, resumeFrom })).toEqual(
          expected,
        );
    }),
    { seed: SEED, numRuns: 6 },
  ));

const PAIR = { edges: [['a', 'b']] as never, partitions: 2 };
const once = (graph, change) =>
  graph.compute({
    compute: (vertex, _messages, { superstep }) => (superstep === 0 && change(vertex), vertex.voteToHalt()),
  });

test('the changed graph works like any other, and the earlier one stays as it was', async () => {
  const found = await resultOf(async (graph) => {
    const grown = once(
      graph,
      (vertex) => (vertex.addVertex(`${vertex.id}2`, 7), vertex.addEdge(`${vertex.id}2`, 3)),
    );
    const joined = grown.outerJoinVertices(graph.outDegrees, (_id, value, degree) => degree ?? value);
    const same = once(graph, () => {});
    return [
      await joined.vertices.collect(),
      grown.vertexId('b2'),
      await graph.numEdges(),
      await graph.vertices.minus(same.outDegrees).collect(),
    ];
  }, PAIR);
  expect(found).toEqual([
    [
      ['a', 1],
      ['a2', 7],
      ['b', undefined],
      ['b2', 7],
    ],
    'b2',
    1,
    [['b', undefined]],
  ]);
});

test.each([
  [
    (vertex) => vertex.addEdge('c', 1),
    PAIR,
    /added an edge to "c" in superstep 0, which is not in the graph: call addVertex/,
  ],
  [(vertex) => vertex.sendTo('c', 1), PAIR, /sent a message to "c"/],
  [
    (vertex) => vertex.addVertex('c', 1),
    { edges: [[1, 2]] },
    /compute failed on vertex \d.*addVertex got "c", but this graph's ids are whole numbers/,
  ],
  [(vertex) => vertex.addVertex(undefined, 1), PAIR, /addVertex got undefined/],
  [(vertex) => vertex.removeEdges(), PAIR, /removeEdges needs the id that the edges lead to/],
  [(vertex) => vertex.remove('b'), PAIR, /a vertex can remove only itself/],
])('mistake %# is named', async (change, setup, message) => {
  await expect(resultOf((graph) => once(graph, change).numEdges(), setup as never)).rejects.toThrow(message);
});
