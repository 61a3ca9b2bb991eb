import { BLOCK_EDGES } from '../../../worker/storage/blocks';
import { resultOf, runInProcess } from './in-process';
import { referencePregel } from './reference';

const RING = { edges: Array.from({ length: 12 }, (_, id) => [id, (id + 1) % 12, id + 1]), partitions: 2 };
const SUM = {
  initialMsg: 1,
  maxIterations: 2,
  vprog: (_id, value, message) => value + message,
  sendMsg: (edge) => edge.sendToDst(edge.srcAttr),
  mergeMsg: (a, b) => a + b,
};

const run = (program, setup = RING, start = (id) => id) =>
  runInProcess((graph) => graph.mapVertices(start).pregel(program).vertices.collect(), setup);
const expected = (program, { edges } = RING, start = (id) => id) => {
  const ids = [...new Set(edges.flatMap(([src, dst]) => [src, dst]))].sort((a, b) => a - b);
  return [...referencePregel(new Map(ids.map((id) => [id, start(id)])), edges, program).values];
};

/** A bound function has no source, so it runs as JavaScript. */
const inJavaScript = (program) => ({ ...program, sendMsg: program.sendMsg.bind(undefined) });

describe('on several blocks, a row longer than a block, and a long tail of few active vertices', () => {
  const [CROWD, TAIL, FAR] = [1500, 20, 1e9];
  const spread = (i, factor) => (i * factor + (i >> 5)) % CROWD;
  const edges = [
    ...Array.from({ length: BLOCK_EDGES + 9 }, (_, i) => [spread(i, 7), 1, 1 + (i % 5)]),
    ...Array.from({ length: 4000 }, (_, i) => [spread(i, 11), spread(i, 37), 1 + (i % 7)]),
    ...Array.from({ length: TAIL }, (_, i) => [CROWD - 1 + i, CROWD + i, 2]),
  ];
  const start = (id) => ({ distance: id === CROWD - 1 ? 0 : FAR, offers: 0 });
  // Counting the offers shows an edge that was met once too often, or missed.
  const search = {
    initialMsg: { distance: FAR, offers: 0 },
    vprog: (_id, own, message) => ({
      distance: Math.min(own.distance, message.distance),
      offers: own.offers + message.offers,
    }),
    sendMsg: (edge) => {
      const { srcAttr, dstAttr, attr } = edge;
      if (srcAttr.distance + attr < dstAttr.distance)
        edge.sendToDst({ distance: srcAttr.distance + attr, offers: 1 });
      if (edge.dstId >= CROWD && dstAttr.offers === 1) edge.sendToSrc({ distance: FAR, offers: 1 });
    },
    mergeMsg: (a, b) => ({ distance: Math.min(a.distance, b.distance), offers: a.offers + b.offers }),
    maxIterations: TAIL + 4,
  };

  test.each([
    ['out', 1, 'compiled'],
    ['out', 2, 'javascript'],
    ['in', 2, 'compiled'],
    ['either', 2, 'compiled'],
    ['both', 1, 'compiled'],
  ])(
    '%s on %i partitions, %s, meets the edges of the plain loop',
    async (activeDirection, partitions, path) => {
      const program = { ...search, activeDirection };
      const setup = { edges, partitions };
      const { result, runs } = await run(path === 'compiled' ? program : inJavaScript(program), setup, start);
      expect(runs[0].path).toBe(path);
      expect(JSON.stringify(result)).toBe(JSON.stringify(expected(program, setup, start)));
    },
  );
});

test('a vprog that needs JavaScript is named as the reason, and the answer is the same', async () => {
  const doubled = new Set([3, 4]);
  const program = { ...SUM, vprog: (id, value, message) => (doubled.has(id) ? 2 : 1) * value + message };
  const { result, runs } = await run(program);
  expect(result).toEqual(expected(program));
  expect(runs[0]).toMatchObject({ path: 'javascript', reason: expect.stringMatching(/^vprog: [^;]*$/) });
});

test('values that stop being numbers in mid-run go on in JavaScript', async () => {
  const program = {
    ...SUM,
    vprog: (id, value, message, { superstep }) => (id === 5 && superstep === 1 ? 'x' : value + message),
  };
  expect((await run(program)).result).toEqual(expected(program));
});

test('a captured number that stopWhen changes is read anew in each superstep', async () => {
  const job = (graph) => {
    let step = 1;
    const stopWhen = () => void (step *= 10);
    const program = { ...SUM, stopWhen, vprog: (_id, value) => value + step };
    return graph
      .mapVertices(() => 0)
      .pregel(program)
      .vertices.reduce(Math.max);
  };
  const { result, runs } = await runInProcess(job, RING);
  expect([result, runs[0].path]).toEqual([111, 'compiled']);
});

test.each([
  [
    'vprog failed on vertex 7 in superstep 1: too far',
    {
      vprog: (id, value, _message, { superstep }) => {
        if (id === 7 && superstep === 1) throw new Error('too far');
        return value;
      },
    },
  ],
  [
    'sendMsg failed on the edge 4 → 5 in superstep 0: too heavy',
    {
      sendMsg: (edge) => {
        if (edge.attr === 5) throw new Error('too heavy');
        edge.sendToDst(1);
      },
    },
  ],
  [
    'mergeMsg failed on vertex 9 in superstep 0: too much',
    {
      sendMsg: (edge) => {
        edge.sendToDst(edge.dstId);
        edge.sendToSrc(edge.srcId);
      },
      mergeMsg: (a, b) => {
        if (a === 9) throw new Error('too much');
        return a + b;
      },
    },
  ],
])('a throw in compiled code says: %s', async (message, callbacks) => {
  const program = { ...SUM, ...callbacks };
  const harmless = { edges: [[20, 21, 1]], partitions: 1 };
  expect((await run(program, harmless)).runs[0].path).toBe('compiled');
  await expect(run(program)).rejects.toThrow(message);
});

describe('an object that a callback captures is never shared between vertices', () => {
  const STAR = [1, 2].flatMap((hub) => [10, 11, 12].map((leaf) => [leaf, hub]));
  const counts = (program, partitions) =>
    resultOf(
      (graph) =>
        graph
          .mapVertices(() => 0)
          .pregel({
            initialMsg: { seen: [] },
            maxIterations: 1,
            sendMsg: (edge) => edge.sendToDst({ seen: [] }),
            ...program(),
          })
          .vertices.filter((id) => id < 10)
          .collect(),
      { edges: STAR, partitions },
    );
  const vprog = (id, _value, message) => message.seen.push(id);

  test.each([1, 3])('when mergeMsg returns it, on %i partitions', async (partitions) => {
    const program = () => {
      const many = { seen: [] };
      return { vprog, mergeMsg: () => many };
    };
    expect(await counts(program, partitions)).toEqual([
      [1, 1],
      [2, 1],
    ]);
  });

  test('when mergeMsg puts it into its first argument', async () => {
    const program = () => {
      const many = [];
      return { vprog, mergeMsg: (a) => Object.assign(a, { seen: many }) };
    };
    expect(await counts(program, 1)).toEqual([
      [1, 1],
      [2, 1],
    ]);
  });

  test('when vprog puts it into the value', async () => {
    const program = () => {
      const scratch = [];
      const vprog = (id, _value, message) => {
        scratch[0] = id;
        message.seen = scratch;
        return message;
      };
      return { vprog, mergeMsg: (a) => a };
    };
    expect(await counts(program, 1)).toEqual([1, 2].map((id) => [id, { seen: [id] }]));
  });

  test('when vprog fills it and returns it', async () => {
    const program = () => {
      const scratch = [];
      return { vprog: (id) => ((scratch[0] = id), scratch), mergeMsg: (a) => a };
    };
    expect(await counts(program, 1)).toEqual([
      [1, [1]],
      [2, [2]],
    ]);
  });
});
