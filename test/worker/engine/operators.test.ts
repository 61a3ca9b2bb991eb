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

const SMALL = {
  edges: [
    [1, 2, 5],
    [1, 2, 6],
    [2, 3, 7],
    [3, 3, 8],
  ],
  vertices: [4],
  partitions: 3,
  workers: 2,
};
const ask = (question, setup = SMALL) =>
  resultOf((graph) => question(graph.mapVertices((id) => id * 10)), setup);
const inOrder = (set) =>
  set
    .mapValues((list) =>
      list
        .map((x) => JSON.stringify(x))
        .sort()
        .map((x) => JSON.parse(x)),
    )
    .collect();

test('neighbour lists cover every vertex and keep duplicates, and edge lists leave out vertices with none', async () => {
  expect(await ask((graph) => inOrder(graph.collectNeighborIds('either')))).toEqual([
    [1, [2, 2]],
    [2, [1, 1, 3]],
    [3, [2, 3, 3]],
    [4, []],
  ]);
  expect(await ask((graph) => inOrder(graph.collectNeighbors('in')))).toEqual([
    [1, []],
    [
      2,
      [
        [1, 10],
        [1, 10],
      ],
    ],
    [
      3,
      [
        [2, 20],
        [3, 30],
      ],
    ],
    [4, []],
  ]);
  const edges = await ask((graph) =>
    graph
      .collectEdges('out')
      .mapValues((list) => list.map(({ attr }) => attr).sort())
      .collect(),
  );
  expect(edges).toEqual([
    [1, [5, 6]],
    [2, [7]],
    [3, [8]],
  ]);
  await expect(ask((graph) => graph.collectNeighborIds('both'))).rejects.toThrow(
    "one of 'out', 'in', 'either'",
  );
});

test('vertex sets filter, join and subtract', async () => {
  const table = new Map([
    [2, 20],
    [3, 31],
    [9, 90],
  ]);
  const sets = await ask(({ vertices }) =>
    Promise.all(
      [
        vertices.filter((id, value) => id + value > 30).mapValues((id, value) => value - id),
        vertices.innerJoin(table, (_id, own, other) => own + other),
        vertices.filter((id) => id < 3).leftJoin(table, (_id, own, other) => other ?? -own),
        vertices.minus(table),
        vertices.diff(table),
        vertices.filter((id) => id !== 2).ordinals(),
        vertices.idsAt(vertices.mapValues((id, _value) => 4 - id)),
      ].map(async (set) => Object.fromEntries(await set.collect())),
    ),
  );
  expect(sets).toEqual([
    { 3: 27, 4: 36 },
    { 2: 40, 3: 61 },
    { 1: -10, 2: 20 },
    { 1: 10, 4: 40 },
    { 3: 31 },
    { 1: 0, 3: 1, 4: 2 },
    { 1: 4, 2: 3, 3: 2, 4: 1 },
  ]);
});

test('reduce leaves the values alone, and top breaks ties by id', async () => {
  const answers = await ask(async ({ vertices, edges }) => {
    const lists = vertices.mapValues((value) => [value]);
    return [
      (await lists.reduce((a, b) => (a.push(...b), a))).sort(),
      (await lists.collect()).map(([, list]) => list),
      await vertices.filter(() => false).reduce(Math.min),
      await vertices.mapValues((value) => Math.min(value, 20)).top(2),
      await lists.top(1, (a, b) => b[0] - a[0]),
      await edges
        .filter(({ srcId }) => srcId === 1)
        .map(({ attr }) => attr)
        .reduce((a, b) => a * b),
    ];
  });
  expect(answers).toEqual([
    [10, 20, 30, 40],
    [[10], [20], [30], [40]],
    undefined,
    [
      [2, 20],
      [3, 20],
    ],
    [[1, [10]]],
    30,
  ]);
});

test('collected triplets are distinct values', async () => {
  expect(
    await ask((graph) => graph.triplets.collect(), {
      edges: [
        [1, 2],
        [2, 3],
      ],
    } as never),
  ).toEqual([
    { srcId: 1, dstId: 2, attr: 1, srcAttr: 10, dstAttr: 20 },
    { srcId: 2, dstId: 3, attr: 1, srcAttr: 20, dstAttr: 30 },
  ]);
});

test('a collect of too many rows or bytes is refused', async () => {
  await expect(ask((graph) => graph.vertices.collect({ limit: 3 }))).rejects.toThrow(
    '4 rows to every worker, and its limit is 3',
  );
  await expect(ask((graph) => graph.edges.collect({ limit: 3 }))).rejects.toThrow('its limit is 3');
  await expect(
    ask((graph) => graph.vertices.mapValues(() => new Uint8Array(2 ** 21)).collect()),
  ).rejects.toThrow('more than its memory budget');
});

test('vertexId refuses an id that the input or the subgraph lacks', async () => {
  expect(await ask((graph) => graph.vertexId('4'))).toBe(4);
  for (const id of ['5', 'x', '04'])
    await expect(ask((graph) => graph.vertexId(id))).rejects.toThrow(`"${id}" is not in the graph`);
  await expect(ask((graph) => graph.subgraph({ vpred: (id) => id < 4 }).vertexId(4))).rejects.toThrow(
    '"4" is not in the graph',
  );
});

test('a seed picks the same vertex whatever the partitioning, and seeds pick every vertex', async () => {
  const picks = (graph) => Promise.all(Array.from({ length: 30 }, (_, seed) => graph.pickRandomVertex(seed)));
  const alone = await ask(picks, { ...SMALL, partitions: 1 });
  expect(await ask(picks)).toEqual(alone);
  expect(new Set(alone as number[])).toEqual(new Set([1, 2, 3, 4]));
});

test('many ids come out in order, whatever their sign and size', async () => {
  const ids = fc.sample(fc.maxSafeInteger(), { seed: SEED, numRuns: 12_000 });
  const order = await resultOf((graph) => graph.vertices.ordinals().collect(), {
    edges: [],
    vertices: ids,
    partitions: 2,
  });
  expect(order).toEqual([...new Set(ids)].sort((a, b) => a - b).map((id, ordinal) => [id, ordinal]));
});

test('a chain deeper than the call stack is computed', async () => {
  const job = (graph) => {
    let set = graph.vertices.mapValues(() => 0);
    for (let i = 0; i < 12_000; i++) set = set.mapValues((value) => value + 1);
    return set.reduce(Math.max);
  };
  expect(await resultOf(job, { edges: [[1, 2]] })).toBe(12_000);
});

test('a function that hands its edge on may not read what its tripletFields leave out', async () => {
  const sendOn = (edge) => edge.sendToSrc(edge.dstAttr);
  const job = (fields) => (graph) =>
    graph.aggregateMessages((edge) => sendOn(edge), Math.max, fields).collect();
  expect(await ask(job('dst'))).toEqual([
    [1, 20],
    [2, 30],
    [3, 30],
  ]);
  await expect(ask(job('src'))).rejects.toThrow('it reads dstAttr, which its tripletFields leave out');
});
