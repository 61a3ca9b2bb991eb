import fc from 'fast-check';
import { resultOf } from './in-process';
import { SEED } from './reference';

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

test('mapValues refuses a function that could want the id or the value first', async () => {
  const valuesOf = (map) => ask((graph) => graph.vertices.mapValues(map).reduce(Math.max));
  function scaled(value, factor = 2) {
    return value * factor;
  }
  for (const map of [(_id, value = 9) => value, scaled]) {
    await expect(valuesOf(map)).rejects.toThrow('its first could be the id or the value');
  }
  expect(await valuesOf((value) => scaled(value, 3))).toBe(120);
  expect(await valuesOf((id, value, offset = 1) => id + value + offset)).toBe(45);
});
