import fc from 'fast-check';
import { resultOf, runInProcess } from './in-process';
import { directions, layouts, multigraphs, referencePregel, SEED } from './reference';

const PRIME = 1_000_003;
const sorted = (list) => list.sort((a, b) => a - b);

/** Each folds every call into its values, so that one call too many or too few changes the result. */
const PROGRAMS = {
  'numbers sent both ways': {
    start: (id) => id,
    initialMsg: 7,
    vprog: (id, attr, message, { superstep }) => (attr * 31 + message + id + superstep) % PRIME,
    sendMsg: (edge) => {
      const mixed = edge.srcAttr * 3 + edge.dstAttr + edge.attr + edge.srcId;
      if (mixed % 3 === 0) edge.sendToSrc(mixed % PRIME);
      if (mixed % 2 === 0) edge.sendToDst(edge.dstId + 1);
    },
    mergeMsg: (a, b) => (a + b) % PRIME,
  },
  'values that often stay the same, with returned pairs': {
    start: (id) => id % 4,
    initialMsg: -1,
    vprog: (_id, attr, message) => Math.max(attr, message),
    sendMsg: ({ srcId, dstId, srcAttr, attr }) =>
      attr > 6 ? [[srcId, 0]] : attr > 2 ? [[dstId, srcAttr]] : [],
    mergeMsg: Math.max,
  },
  'arrays changed in place and sent as they are': {
    start: (id) => [id],
    initialMsg: [99],
    vprog: (_id, attr, message) => {
      attr.push(...message.splice(0));
      return sorted(attr.map((x) => (x * 7) % 101)).splice(0, 5);
    },
    sendMsg: ({ srcAttr, dstAttr, attr, sendToDst, sendToSrc }) => {
      if (attr % 2 === 1) sendToDst(srcAttr);
      if (attr % 3 === 0) sendToSrc(dstAttr);
    },
    mergeMsg: (a, b) => (a.push(...b), a),
  },
  'nested records whose merge keeps parts of its second argument': {
    start: (id) => ({ [id % 3]: [id] }),
    initialMsg: {},
    vprog: (_id, attr, message) => {
      for (const key in message) (attr[key] ??= []).push(...message[key]);
      for (const key in attr) sorted(attr[key]).splice(3);
      return attr;
    },
    sendMsg: (edge) => edge.attr > 3 && edge.sendToDst(edge.srcAttr),
    mergeMsg: (a, b) => {
      for (const key in b) {
        if (a[key]) a[key].push(...b[key]);
        else a[key] = b[key];
      }
      return a;
    },
  },
  'sets sent as they are, whose merge may return either argument': {
    start: (id) => new Set([id % 4]),
    initialMsg: new Set(),
    vprog: (id, attr, message) => {
      for (const member of message) attr.add((member + id) % 9);
      message.clear();
      return attr;
    },
    sendMsg: (edge) => (edge.attr > 5 ? edge.sendToSrc(edge.dstAttr) : edge.sendToDst(edge.srcAttr)),
    mergeMsg: (a, b) => {
      if (b.size > a.size && [...a].every((member) => b.has(member))) return b;
      for (const member of b) a.add(member);
      return a;
    },
  },
  'values that turn from numbers into text': {
    start: (id) => id,
    initialMsg: null,
    vprog: (id, attr, message) =>
      message === null ? attr : id % 3 === 0 ? `${message}!`.slice(-4) : message,
    sendMsg: (edge) => edge.sendToDst(edge.srcAttr),
    mergeMsg: (a, b) => (`${a}${typeof a}` < `${b}${typeof b}` ? a : b),
  },
};

async function expectAsReference({ start, ...program }, graph, layout, options, reversed = false) {
  const before = new Map(graph.vertices.map((id) => [id, start(id)]));
  const edges = reversed ? graph.edges.map(([src, dst, weight]) => [dst, src, weight]) : graph.edges;
  const expected = referencePregel(before, edges, { ...program, ...options });
  const { result, supersteps } = await runInProcess(
    async (input) => {
      const earlier = (reversed ? input.reverse() : input).mapVertices(start);
      const after = await earlier.pregel({ ...program, ...options }).vertices.collect();
      return { after, earlier: await earlier.vertices.collect() };
    },
    { ...graph, ...layout },
  );
  expect(result).toEqual({ after: [...expected.values], earlier: [...before] });
  expect(supersteps.map(({ activeMessages }) => activeMessages)).toEqual(expected.activeMessages);
}

describe.each(Object.entries(PROGRAMS))('%s', (_name, program) => {
  test('give what the plain loop gives, and leave the earlier graph as it was', () =>
    fc.assert(
      fc.asyncProperty(
        multigraphs(),
        layouts,
        fc.record({ activeDirection: directions, maxIterations: fc.integer({ min: 1, max: 6 }) }),
        fc.boolean(),
        (graph, layout, options, reversed) => expectAsReference(program, graph, layout, options, reversed),
      ),
      { seed: SEED, numRuns: 80 },
    ));
});

test('walking to a few active edges selects the same ones as scanning, in every direction', () => {
  // A few tokens wander through a large graph for long enough that the column index gets built.
  const wandering = {
    start: (id) => (id % 150 < 2 ? 1 : 0),
    initialMsg: 0,
    vprog: (_id, attr, message) => (attr + message) % PRIME,
    sendMsg: (edge) => {
      if ((edge.srcAttr + edge.dstAttr) % 5 === 0) return;
      edge.sendToDst(edge.srcAttr + 1);
      if (edge.attr > 4) edge.sendToSrc(edge.attr);
    },
    mergeMsg: (a, b) => (a + b) % PRIME,
  };
  const vertices = [...Array(900).keys()];
  const edges = vertices.flatMap((id) =>
    id % 6 === 5
      ? [[id, id, 1]]
      : [
          [id, id + 1, 1 + (id % 9)],
          [id + 1, id, 5],
        ],
  );
  return fc.assert(
    fc.asyncProperty(layouts, directions, fc.boolean(), (layout, activeDirection, reversed) => {
      const sparse = { ...wandering, start: (id) => (id % 450 < 2 ? 1 : 0) };
      return expectAsReference(
        sparse,
        { vertices, edges },
        layout,
        { activeDirection, maxIterations: 14 },
        reversed,
      );
    }),
    { seed: SEED, numRuns: 24 },
  );
});

const PATH = {
  edges: [
    [1, 2],
    [2, 3],
    [3, 4],
  ],
  partitions: 3,
  workers: 2,
};
const COUNTING = {
  initialMsg: 0,
  vprog: (_id, attr, message) => attr + message,
  sendMsg: (edge) => edge.sendToDst(1),
  mergeMsg: (a, b) => a + b,
};

test('a vertex that sent its own array still holds it, and its other receiver gets it unmerged', async () => {
  const job = (graph) =>
    graph
      .mapVertices((id) => (id <= 2 ? [id] : []))
      .pregel({
        initialMsg: [],
        maxIterations: 1,
        vprog: (_id, attr, message) => sorted([...attr, ...message]),
        sendMsg: (edge) => edge.sendToDst(edge.srcAttr),
        mergeMsg: (a, b) => (a.push(...b), a),
      })
      .vertices.collect();
  for (const workers of [1, 2, 3]) {
    const result = await resultOf(job, {
      edges: [
        [1, 3],
        [1, 4],
        [2, 3],
      ],
      workers,
      partitions: workers,
    });
    expect(result).toEqual([
      [1, [1]],
      [2, [2]],
      [3, [1, 2]],
      [4, [1]],
    ]);
  }
});

test('sendMsg does not run after the last allowed iteration', async () => {
  let calls = 0;
  const sendMsg = (edge) => (calls++, edge.sendToDst(1));
  const job = (graph) =>
    graph
      .mapVertices(() => 0)
      .pregel({ ...COUNTING, sendMsg, maxIterations: 2 })
      .summary();
  expect(await resultOf(job, PATH)).toMatchObject({ superstep: 2, stoppedBy: 'maxIterations' });
  expect(calls).toBe(2 * 3);
});

test('aggregators total one superstep for the next, and defaultMsg runs vertices that got nothing', async () => {
  const job = async (graph) => {
    const ended = graph
      .mapVertices(() => [])
      .pregel({
        ...COUNTING,
        defaultMsg: -1,
        aggregators: { edges: { initial: 'none', merge: (a, b) => a + b } },
        vprog: (_id, log, message, context) => {
          context.aggregate('edges', context.outDegree * (context.superstep + 1) + 100 * context.inDegree);
          return [...log, message, context.aggregated.edges];
        },
        stopWhen: ({ aggregated }) => aggregated.edges === 306,
      });
    return [await ended.summary(), (await ended.vertices.collect()).slice(0, 2)];
  };
  expect(await resultOf(job, PATH)).toEqual([
    { superstep: 1, activeMessages: 3, aggregated: { edges: 306 }, stoppedBy: 'hook' },
    [
      [1, [0, 'none', -1, 303]],
      [2, [0, 'none', 1, 303]],
    ],
  ]);
});

test('values that did not change are not sent again', async () => {
  const edges = Array.from({ length: 400 }, (_, id) => [id, (id + 1) % 400]);
  const job = (graph) =>
    graph
      .mapVertices((id) => ({ noise: Float64Array.from({ length: 20 }, (_, i) => Math.sin(id * 20 + i)) }))
      .pregel({
        ...COUNTING,
        maxIterations: 2,
        vprog: (_id, attr) => attr,
        sendMsg: (edge) => edge.sendToDst(edge.srcAttr.noise[0]),
      })
      .summary();
  const { supersteps } = await runInProcess(job, { edges, partitions: 2, workers: 2 });
  expect(supersteps[0].bytesSent).toBeGreaterThan(100 * 20 * 8);
  expect(supersteps[1].bytesSent).toBeLessThan(400);
});

let hookCalls = 0;

test.each([
  [{ maxIterations: 0 }, 'maxIterations must be a whole number from 1, not 0'],
  [{ activeDirection: 'Out' }, "activeDirection must be one of 'out', 'in', 'either', 'both', not 'Out'"],
  [{ maxIteration: 3 }, 'pregel has no option "maxIteration"'],
  [{ mergeMsg: undefined }, 'mergeMsg must be a function, not undefined'],
  [{ stopWhen: async () => false }, 'stopWhen may not be async'],
  [
    { stopWhen: () => ++hookCalls % 2 === 0 },
    'stopWhen gave different answers on different workers in superstep 0',
  ],
  [{ sendMsg: () => [[2n, 1]] }, 'it sent a message to 2n, which is not an end'],
  [{ defaultMsg: 0 }, 'needs maxIterations or stopWhen'],
  [
    { sendMsg: (edge) => edge.srcId === 2 && [[4, 1]] },
    'on the edge 2 → 3 in superstep 0: it sent a message to 4, which is not an end',
  ],
  [{ sendMsg: (edge) => [edge.dstId, 1] }, 'a list of [id, message] pairs'],
  [
    { sendMsg: (edge) => edge.sendToDst(new URL('a:b')) },
    'an instance of URL cannot be a value or a message',
  ],
  [
    { vprog: (id, _attr, message) => (id === 3 && message > 0 ? message.a.b : 0) },
    'vprog failed on vertex 3 in superstep 1: TypeError',
  ],
  [
    {
      sendMsg: (edge) =>
        edge.srcId === 1 && [
          [2, 1],
          [2, 1],
        ],
      mergeMsg: (a) => a(),
    },
    'mergeMsg failed on vertex 2 in superstep 0',
  ],
  [{ vprog: (_id, _attr, _message, context) => context.aggregate('sum', 1) }, 'there is no aggregator "sum"'],
])('a mistake is named: %j', async (options, message) => {
  const job = (graph) =>
    graph
      .mapVertices(() => 0)
      .pregel({ ...COUNTING, ...options })
      .summary();
  await expect(resultOf(job, PATH)).rejects.toThrow(message);
});

test('an empty weight matters only to a job that reads it', async () => {
  const setup = {
    edges: [
      [1, 2, NaN],
      [2, 3, 5],
    ],
    partitions: 2,
    workers: 2,
  };
  const job = (sendMsg) => (graph) => graph.aggregateMessages(sendMsg, Math.min).count();
  expect(
    await resultOf(
      job((edge) => edge.sendToDst(1)),
      setup,
    ),
  ).toBe(2);
  await expect(
    resultOf(
      job((edge) => edge.sendToDst(edge.attr)),
      setup,
    ),
  ).rejects.toThrow('a weight is empty');
  await expect(resultOf((graph) => graph.edges.collect(), setup)).rejects.toThrow('a weight is empty');
});
