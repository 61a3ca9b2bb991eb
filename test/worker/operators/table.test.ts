import fc from 'fast-check';
import { resultOf, runInProcess } from '../engine/in-process';
import { layouts, multigraphs, SEED } from '../engine/reference';

const ONE_EDGE = { edges: [[1, 2]] as never, partitions: 3, workers: 2 };
/** So small that every shuffle spills, and merges its stores in several levels. */
const TINY = 4096;

const byJson = (rows) => rows.map((row) => JSON.stringify(row)).sort();
const add = (a, b) => a + b;

function grouped(pairs) {
  const groups = new Map();
  for (const [key, value] of pairs) {
    const text = JSON.stringify(key);
    groups.set(text, [key, [...(groups.get(text)?.[1] ?? []), value]]);
  }
  return [...groups.values()];
}

test('each operator gives what it does on arrays', () =>
  fc.assert(
    fc.asyncProperty(multigraphs(), layouts, fc.boolean(), async (graph, layout, spills) => {
      const found = await resultOf(
        async ({ edges, outDegrees }) => {
          const rows = edges.toTable();
          const bySource = rows.map(({ srcId, attr }) => [srcId, attr]);
          const byTarget = rows.filter(({ attr }) => attr > 3).map(({ dstId, attr }) => [dstId, `w${attr}`]);
          const tables = {
            sums: bySource.reduceByKey(add),
            pairSums: rows.map(({ srcId, dstId, attr }) => [[`${srcId}`, dstId % 2], attr]).reduceByKey(add),
            groups: bySource.groupByKey(),
            joined: bySource.join(byTarget),
            outer: outDegrees.toTable().leftOuterJoin(byTarget),
            ends: rows.flatMap(({ srcId, dstId }) => [srcId, dstId]).distinct(),
            both: bySource.union(byTarget).cache(),
          };
          const answers = {};
          for (const [name, table] of Object.entries(tables)) answers[name] = await table.collect();
          const heaviest = rows.sortBy(({ attr }) => attr, false).map(({ attr }) => attr);
          const weights = rows.map(({ attr }) => attr);
          const actions = [heaviest.collect(), heaviest.take(3), weights.top(3), weights.take(3)];
          return [answers, await Promise.all([...actions, weights.reduce(add), tables.joined.count()])];
        },
        { ...graph, ...layout, threadBudgetBytes: spills ? 2 ** 14 : undefined },
      );

      const { edges } = graph;
      const bySource = edges.map(([src, , weight]) => [src, weight]);
      const byTarget = edges.filter((edge) => edge[2] > 3).map(([, dst, weight]) => [dst, `w${weight}`]);
      const summed = (pairs) => grouped(pairs).map(([key, values]) => [key, values.reduce(add)]);
      const partners = (key) => byTarget.filter(([other]) => other === key).map(([, value]) => value);
      const expected = {
        sums: summed(bySource),
        pairSums: summed(edges.map(([src, dst, weight]) => [[`${src}`, dst % 2], weight])),
        groups: grouped(bySource).map(([key, values]) => [key, values.sort()]),
        joined: bySource.flatMap(([key, own]) => partners(key).map((other) => [key, [own, other]])),
        outer: grouped(bySource).flatMap(([key, { length }]) =>
          (partners(key).length > 0 ? partners(key) : [undefined]).map((other) => [key, [length, other]]),
        ),
        ends: [...new Set(edges.flatMap(([src, dst]) => [src, dst]))],
        both: [...bySource, ...byTarget],
      };
      for (const name of Object.keys(expected))
        expect(byJson(found[0][name])).toEqual(byJson(expected[name]));
      const rising = edges.map((edge) => edge[2]).sort();
      const falling = rising.toReversed();
      const total = rising.length > 0 ? rising.reduce(add) : undefined;
      const firsts = [falling.slice(0, 3), falling.slice(0, 3), rising.slice(0, 3)];
      expect(found[1]).toEqual([falling, ...firsts, total, expected.joined.length]);
    }),
    { seed: SEED, numRuns: 20 },
  ));

test('rows come out in their natural order, whatever the partitions', async () => {
  const rising = [undefined, null, false, true, NaN, -Infinity, -1.5, 2, 10n, 11, '', '10', '9', 'ｚ', '😀'];
  const records = [[1, 'b'], [2], [2, 'a'], [2, 'b'], [10, 'a']].map(([rank, name]) => ({
    rank,
    ...(name && { name }),
  }));
  for (const partitions of [1, 4]) {
    const found = await resultOf(
      (graph) => Promise.all([rising, records].map((rows) => graph.parallelize(rows.toReversed()).collect())),
      { ...ONE_EDGE, partitions },
    );
    expect(found).toEqual([rising, records]);
  }
});

test('sortBy breaks ties by an earlier sort, and groups keep that order', async () => {
  const words = ['pear', 'fig', 'plum', 'kiwi', 'yam', 'apple'];
  const found = await resultOf(async (graph) => {
    const backwards = graph.parallelize(words).sortBy((word) => word, false);
    return [
      await graph
        .parallelize(words)
        .sortBy((word) => word.length, false)
        .collect(),
      await backwards.sortBy((word) => word.length).collect(),
      await backwards
        .map((word) => [word.length, word])
        .groupByKey()
        .take(2),
    ];
  }, ONE_EDGE);
  expect(found).toEqual([
    ['apple', 'kiwi', 'pear', 'plum', 'fig', 'yam'],
    ['yam', 'fig', 'plum', 'pear', 'kiwi', 'apple'],
    [
      [3, ['yam', 'fig']],
      [4, ['plum', 'pear', 'kiwi']],
    ],
  ]);
});

test('distinct looks at what rows hold, not at the order in which it was added', async () => {
  const rows = [
    { a: 1, b: 2 },
    { b: 2, a: 1 },
    { a: 2, b: 1 },
    new Set([1, 2]),
    new Set([2, 1]),
    [1, 2],
    1,
    '1',
    1n,
    0,
    -0,
    NaN,
    NaN,
  ];
  expect(await resultOf((graph) => graph.parallelize(rows).distinct().count(), ONE_EDGE)).toBe(9);
});

describe('with more rows than memory, half of them on one key', () => {
  const ROWS = 3000;
  const rowAt = (i) => [i % 2 === 0 ? 0 : (i * 7919) % 2003, 1 / (i + 3)];
  const job = async (graph) => {
    const rows = graph.parallelize([0, 1, 2]).flatMap(function* (third) {
      for (let i = third; i < ROWS; i += 3) yield rowAt(i);
    });
    const sums = rows.reduceByKey(add);
    const sorted = rows.sortBy(([, value]) => value).map(([key, value]) => [key % 2, value]);
    const few = graph.parallelize([
      [0, 1],
      [0, 2],
    ]);
    return {
      total: await sums.map(([, value]) => value).reduce(add),
      keys: await sums.count(),
      inOrder: await sorted.reduceByKey((a, b) => a * 0.5 + b).collect(),
      largest: await rows
        .groupByKey()
        .map(([, values]) => values.length)
        .top(1),
      joined: [await few.join(rows).count(), await rows.join(few).count()],
    };
  };

  test('the answers are right, and have the same bits as with memory to spare', async () => {
    const [spilled, roomy] = await Promise.all(
      [TINY, 2 ** 30].map((threadBudgetBytes) => resultOf(job, { ...ONE_EDGE, threadBudgetBytes })),
    );
    expect(spilled).toEqual(roomy);
    const rows = Array.from({ length: ROWS }, (_, i) => rowAt(i));
    const onZero = rows.filter(([key]) => key === 0).length;
    expect(spilled).toMatchObject({
      keys: new Set(rows.map(([key]) => key)).size,
      largest: [onZero],
      joined: [2 * onZero, 2 * onZero],
    });
    expect((spilled as { total: number }).total).toBeCloseTo(rows.map(([, value]) => value).reduce(add), 10);
  });

  test('a disk that cannot be written gets an error that says what to do', async () => {
    jest.spyOn(require('node:fs'), 'writeSync').mockImplementation(() => {
      throw new Error('ENOSPC: no space left on device, write');
    });
    await expect(resultOf(job, { ...ONE_EDGE, threadBudgetBytes: TINY })).rejects.toThrow(
      /no space left on device.*TMPDIR/,
    );
    jest.restoreAllMocks();
  });
});

test('a job resumed from any checkpoint, with other workers and less memory, ends with the same bits', async () => {
  const job = async (graph) => {
    const shares = graph.edges.toTable().map(({ srcId, dstId }) => [srcId % 5, 1 / (dstId + 3)]);
    let sums = shares.reduceByKey(add);
    const first = sums;
    const counts = [];
    for (let round = 0; round < 3; round++) {
      const divisor = await sums.count();
      sums = sums
        .join(shares)
        .map(([key, [a, b]]) => [(key + 1) % 4, (a * b) / divisor])
        .reduceByKey(add);
      counts.push(divisor);
    }
    return [counts, await sums.collect(), await first.sortBy(([, sum]) => sum).collect()];
  };
  const edges = Array.from({ length: 60 }, (_, i) => [i % 13, (i * i) % 17]) as never;
  const clean = await runInProcess(job, { edges, partitions: 3, workers: 3, checkpointing: true });
  expect(clean.checkpoints.length).toBe(5);
  for (const resumeFrom of clean.checkpoints)
    expect(
      await resultOf(job, { edges: [], partitions: 3, workers: 2, resumeFrom, threadBudgetBytes: 1024 }),
    ).toEqual(clean.result);
});

test('no callback can change the rows of another table, or the values of a graph', async () => {
  const found = await resultOf(
    async (graph) => {
      const lists = graph.vertices.mapValues((id, _value) => [id]);
      const rows = lists.toTable().map(([, list]) => ['all', list]);
      const merged = await rows.reduceByKey((a, b) => (a.push(...b.splice(0)), a.sort())).collect();
      await rows.filter(([, list]) => list.pop()).count();
      const reused = graph.parallelize([2]).flatMap(function* (count) {
        const row = { i: 0 };
        for (; row.i < count; row.i++) yield row;
      });
      return [merged, await lists.collect(), await reused.collect()];
    },
    { ...ONE_EDGE, partitions: 1 },
  );
  expect(found).toEqual([
    [['all', [1, 2]]],
    [
      [1, [1]],
      [2, [2]],
    ],
    [{ i: 0 }, { i: 1 }],
  ]);
});

test('a table of [id, value] serves as a vertex table, and lookup gives one value', async () => {
  const found = await resultOf(async (graph) => {
    const names = graph.parallelize([
      ['2', 'two'],
      [2, 'two'],
      [9, 'nine'],
    ]);
    const named = graph.outerJoinVertices(names, (_id, _attr, name) => name ?? 'none').vertices;
    return [
      await named.collect(),
      await graph.vertices.minus(names).count(),
      await Promise.all([2, '1', 9, 'x'].map((id) => named.lookup(id))),
    ];
  }, ONE_EDGE);
  expect(found).toEqual([
    [
      [1, 'none'],
      [2, 'two'],
    ],
    1,
    ['two', 'none', undefined, undefined],
  ]);
});

test.each([
  [1, '1', 'numbers on its left and strings'],
  [[1, 2], ['1', 2], '[numbers, numbers] on its left and [strings, numbers]'],
])('a join of %j with %j warns that they never match', async (left, right, kinds) => {
  const { result, notes } = await runInProcess(
    (graph) =>
      graph
        .parallelize([[left, 0]])
        .join(graph.parallelize([[right, 0]]))
        .count(),
    ONE_EDGE,
  );
  expect(result).toBe(0);
  expect(notes).toEqual([expect.stringContaining(`join has keys that are ${kinds} on its right`)]);
});

test.each([
  [(t) => t.reduceByKey(add), /reduceByKey needs rows of \[key, value\], but one is \{ n: 1 \}/],
  [
    (t) => t.map((row) => [row.m, 1]).groupByKey(),
    /groupByKey needs keys that are numbers.*\[ undefined, 1 \]/,
  ],
  [(t) => t.map((row) => [row.m + 1, 1]).join(t.map(() => [1, 1])), /join needs keys.*NaN/],
  [(t) => t.map((row) => row.m.x), /map failed on the row \{ n: 1 \}: TypeError/],
  [(t) => t.flatMap(() => 'text'), /flatMap failed on the row.*must return an array/],
  [(t) => t.sortBy((row) => row.m), /sortBy failed on the row.*its key is undefined/],
  [(t) => t.sortBy((a, b) => a - b), /not one that compares two/],
  [(t) => t.top(1, (row) => row.n), /top takes a function that compares two rows/],
  [(t) => t.filter((_id, value) => value > 1), /filter passes just the row/],
  [(t) => t.join([[1, 2]]), /join must be a table: graph.parallelize/],
  [(_t, graph) => graph.vertices.map(([id]) => id), /write .toTable\(\).map/],
  [(t) => t.select('m'), /select needs the field "m"/],
  [
    (t) =>
      t
        .union(t)
        .map(() => ['k', 1])
        .reduceByKey((a) => a.x.y),
    /reduceByKey failed on the key 'k'/,
  ],
  [(t, graph) => t.union(graph.vertices), /union must be a table: call toTable\(\)/],
  [
    (t, graph) =>
      graph.vertices.innerJoin(
        graph.parallelize([
          [1, 'a'],
          [1, 'b'],
        ]),
        add,
      ),
    /two values for the vertex 1, 'a' and 'b'/,
  ],
])('mistake %# is named', async (misuse, message) => {
  await expect(
    resultOf((graph) => misuse(graph.parallelize([{ n: 1 }]), graph).count(), ONE_EDGE),
  ).rejects.toThrow(message);
});

test('collect refuses more rows than its limit', async () => {
  await expect(
    resultOf((graph) => graph.parallelize([1, 2, 3]).collect({ limit: 2 }), ONE_EDGE),
  ).rejects.toThrow(/3 rows.*limit is 2/);
});
