import { resultOf } from './in-process';

const CHAIN = { edges: Array.from({ length: 16 }, (_, id) => [id + 1, id]), partitions: 4, workers: 3 };

test('vertices send to any id: pointer jumping finds a root 16 edges away in 4 doublings', async () => {
  const job = async (graph) => {
    const ended = graph.compute({
      compute(vertex, messages, { superstep }) {
        if (superstep % 2 === 0) {
          vertex.value = superstep === 0 ? (vertex.outEdges[0]?.dstId ?? vertex.id) : messages[0];
          if (vertex.value !== 0) vertex.sendTo(vertex.value, vertex.id);
        } else {
          for (const asker of messages) vertex.sendTo(asker, vertex.value);
        }
        vertex.voteToHalt();
      },
    });
    return [await ended.vertices.reduce(Math.max), await ended.summary()];
  };
  expect(await resultOf(job, CHAIN)).toEqual([
    0,
    { superstep: 8, activeMessages: 0, aggregated: {}, stoppedBy: 'converged' },
  ]);
});

test('a combiner leaves one message, whether sent along an edge or by id', async () => {
  const job = (graph) =>
    graph
      .compute({
        combiner: (a, b) => a + b,
        compute(vertex, messages, { superstep }) {
          vertex.value = messages;
          if (superstep === 0) vertex.sendTo(0, vertex.id);
          if (superstep === 0) vertex.sendToNeighbors(1000);
          vertex.voteToHalt();
        },
      })
      .vertices.filter((id) => id <= 1 || id === 16)
      .collect();
  expect(await resultOf(job, CHAIN)).toEqual([
    [0, [1136]],
    [1, [1000]],
    [16, []],
  ]);
});

test('a vertex that has not voted to halt runs on, until the hook stops the run', async () => {
  const job = async (graph) => {
    const ended = graph
      .mapVertices(() => 0)
      .compute({
        aggregators: { running: { initial: 0, merge: (a, b) => a + b } },
        stopWhen: ({ aggregated }) => aggregated.running === 12,
        compute(vertex, _messages, context) {
          vertex.value++;
          context.aggregate('running', 1);
          if (vertex.id === context.superstep) vertex.voteToHalt();
        },
      });
    return [
      (await ended.vertices.collect()).map(([, runs]) => runs).slice(0, 8),
      (await ended.summary()).stoppedBy,
    ];
  };
  expect(await resultOf(job, CHAIN)).toEqual([[1, 2, 3, 4, 5, 6, 6, 6], 'hook']);
});

test.each([99, 'x', 3])('a message to %j, which the graph lacks, is an error', async (id) => {
  const job = (graph) =>
    graph
      .subgraph({ vpred: (id) => id !== 3 })
      .compute({ compute: (vertex) => vertex.sendTo(id, 1) })
      .summary();
  await expect(resultOf(job, CHAIN)).rejects.toThrow(
    new RegExp(`sent a message to "?${id}"?.*, which is not in the graph`),
  );
});

describe('at the cap', () => {
  const summaryOf = (compute, combiner?) =>
    resultOf((graph) => graph.compute({ maxIterations: 2, compute, combiner }).summary(), CHAIN);

  test('a run whose vertices all halt there has converged', async () => {
    const summary = await summaryOf(
      (vertex, _messages, { superstep }) => superstep === 2 && vertex.voteToHalt(),
    );
    expect(summary).toMatchObject({ superstep: 2, stoppedBy: 'converged' });
  });

  test.each([
    ['by id', (vertex) => [vertex.sendTo(0, 1), vertex.sendTo(0, 1)]],
    ['along edges', (vertex) => [vertex.sendToNeighbors(1), vertex.sendToNeighbors(1)]],
  ])('nothing is sent %s, and a run that would have sent was cut short', async (_, send) => {
    const compute = (vertex, _messages, { superstep }) => {
      if (superstep < 2) return;
      send(vertex);
      vertex.voteToHalt();
    };
    const combiner = () => {
      throw new Error('a message was sent');
    };
    expect(await summaryOf(compute, combiner)).toMatchObject({
      activeMessages: 0,
      stoppedBy: 'maxIterations',
    });
  });
});
