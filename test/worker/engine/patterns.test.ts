import fc from 'fast-check';
import { parsePattern } from '../../../shared/pattern';
import { resultOf, runInProcess } from './in-process';
import { layouts, multigraphs, SEED } from './reference';

const byJson = (rows) => rows.map((row) => JSON.stringify(Object.entries(row).sort())).sort();

/** `_` is `()`. */
const END = fc.constantFrom('a', 'b', 'c', 'd', 'a', 'b', '_');
const terms = fc
  .array(
    fc.record({
      src: END,
      dst: END,
      kind: fc.constantFrom('plain', 'plain', 'named', 'named', 'negated', 'walk', 'named walk'),
      arrow: fc.constantFrom('->', '->', '<-', '-'),
    }),
    { minLength: 1, maxLength: 3 },
  )
  .filter((all) => all.every(({ src, dst }) => src !== '_' || dst !== '_'));

function textOf(pattern): string {
  const vertex = (name) => `(${name.replace('_', '')})`;
  const texts = pattern.map(({ src, dst, kind, arrow }, i) => {
    const edge = `-[${kind.includes('named') ? `e${i}` : ''}${kind.includes('walk') ? '*1..2' : ''}]-`;
    const term =
      arrow === '<-'
        ? `${vertex(dst)}<${edge}${vertex(src)}`
        : vertex(src) + edge + arrow.slice(1) + vertex(dst);
    return (kind === 'negated' ? '!' : '') + term;
  });
  return texts.join('; ');
}

/** Tries every vertex for every name, and every edge for every term. */
function bruteForce({ vertices, edges }, pattern, distinct) {
  const names = [...new Set<string>(pattern.flatMap(({ src, dst }) => [src, dst]))].filter(
    (name) => name !== '_',
  );
  const stepsOf = (arrow) =>
    edges.flatMap(([srcId, dstId, attr]) => {
      const step = { from: srcId, to: dstId, edges: [{ srcId, dstId, attr }] };
      return arrow === '-' && srcId !== dstId ? [step, { ...step, from: dstId, to: srcId }] : [step];
    });
  const walks = pattern.map(({ kind, arrow }) => {
    const steps = stepsOf(arrow);
    const longer = (first) =>
      steps
        .filter(({ from }) => from === first.to)
        .map((next) => ({ ...next, from: first.from, edges: [...first.edges, ...next.edges] }));
    return kind.includes('walk') ? [...steps, ...steps.flatMap(longer)] : steps;
  });
  const withName = (rows, name) =>
    rows.flatMap((row) => vertices.map((id) => ({ ...row, [name]: { id, attr: 10 * id } })));
  const rows = names
    .reduce(withName, [{}])
    .filter((row) => !distinct || new Set(names.map((name) => row[name].id)).size === names.length);
  return pattern.reduce(
    (some, { src, dst, kind }, i) =>
      some.flatMap((row) => {
        const fits = walks[i].filter(
          ({ from, to }) => (row[src]?.id ?? from) === from && (row[dst]?.id ?? to) === to,
        );
        if (kind === 'negated') return fits.length === 0 ? [row] : [];
        return fits.map(({ edges }) =>
          kind.includes('named') ? { ...row, [`e${i}`]: kind === 'named' ? edges[0] : edges } : row,
        );
      }),
    rows,
  );
}

test('matches and their count are those that brute force finds, with lists fetched whole or on demand', () =>
  fc.assert(
    fc.asyncProperty(
      multigraphs(5),
      layouts,
      terms,
      fc.boolean(),
      fc.boolean(),
      async (graph, layout, pattern, distinct, isTight) => {
        graph = { ...graph, edges: graph.edges.slice(0, 9) };
        const expected = bruteForce(graph, pattern, distinct);
        fc.pre(expected.length < 3000);
        const seen = [];
        const count = await resultOf(
          async (input) => {
            const matches = input.mapVertices((id) => 10 * id).find(textOf(pattern), { distinct });
            await matches.map((match) => seen.push(match)).count();
            return matches.count();
          },
          { ...graph, ...layout, threadBudgetBytes: isTight ? 64 : undefined },
        );
        expect(count).toBe(expected.length);
        expect(byJson(seen)).toEqual(byJson(expected));
      },
    ),
    { seed: SEED, numRuns: 150 },
  ));

/** Every ordered pair of 0 to 23, so that there are several batches of partial matches. */
const COMPLETE = {
  edges: Array.from({ length: 24 * 24 }, (_, i) => [i % 24, Math.floor(i / 24), i % 5]).filter(
    ([a, b]) => a !== b,
  ) as never,
  partitions: 3,
  workers: 2,
};

test.each([64, 2 ** 13, 2 ** 24])(
  'a complete graph has all its 4-cycles, with a budget of %d bytes',
  async (threadBudgetBytes) => {
    const found = await resultOf(
      async (graph) => {
        const cycles = graph.find('(a)-[]->(b)-[]->(c)-[]->(d)-[]->(a)', { distinct: true });
        return [
          await cycles.count(),
          await graph
            .find('(a)-[*3]->(a)')
            .map(({ a }) => a.id)
            .reduce((a, b) => a + b),
        ];
      },
      { ...COMPLETE, threadBudgetBytes },
    );
    expect(found).toEqual([24 * 23 * 22 * 21, ((23 * 24) / 2) * 23 * 22]);
  },
);

test('a filter on one vertex or edge is asked once for each, not for each match', async () => {
  const calls = { vertex: 0, edge: 0, both: 0 };
  const count = await resultOf(
    (graph) =>
      graph
        .find('(a)-[e]->(b); (b)-[]->(c)')
        .filter(({ a, c }) => ++calls.both && a.id !== c.id)
        .filter(({ c }) => ++calls.vertex && c.id === 7)
        .filter((match) => ++calls.edge && match.e.attr === 0)
        .count(),
    COMPLETE,
  );
  const light = (COMPLETE.edges as number[][]).filter(([, b, weight]) => weight === 0 && b !== 7);
  expect(count).toBe(light.filter(([a]) => a !== 7).length);
  expect(calls).toEqual({ vertex: 24, edge: 24 * 23, both: light.length });
});

test('two arrowheads need an edge each way', async () => {
  const job = (graph) =>
    graph
      .find('(a)<-[]->(b)')
      .map(({ a, b }) => [a.id, b.id])
      .collect();
  expect(
    await resultOf(job, {
      edges: [
        [1, 2],
        [2, 1],
        [2, 3],
      ],
    }),
  ).toEqual([
    [1, 2],
    [2, 1],
  ]);
});

test('a filter fails only on what is in a match', async () => {
  const job = (pattern) => (graph) =>
    graph
      .mapVertices((id) => (id === 3 ? undefined : { age: id }))
      .find(pattern)
      .filter(({ a }) => a.attr.age > 1)
      .count();
  const setup = {
    edges: [
      [1, 2],
      [2, 3],
    ] as never,
    partitions: 2,
  };
  expect(await resultOf(job('(a)-[]->(b)'), setup)).toBe(1);
  await expect(resultOf(job('(b)-[]->(a)'), setup)).rejects.toThrow(/filter failed on the row/);
});

test('removed vertices match nothing, an undirected graph is not doubled, and an empty weight fails when read', async () => {
  const edges = [
    [1, 2, NaN],
    [2, 3, 1],
  ] as never;
  const { result } = await runInProcess(
    (graph) =>
      Promise.all(
        [
          graph.subgraph({ vpred: (id) => id > 1 }).find('(a); (b)'),
          graph.find('(a)-[e]-(b)').map(({ e }) => e.srcId),
        ].map((table) => table.count()),
      ),
    { edges, undirected: true, partitions: 2 },
  );
  expect(result).toEqual([4, 4]);
  await expect(
    resultOf(
      (graph) =>
        graph
          .find('(a)-[e]->()')
          .filter(({ e }) => e.attr > 0)
          .count(),
      { edges },
    ),
  ).rejects.toThrow('a weight is empty');
});

test.each([
  ['', 1, 'needs a vertex such as (a)'],
  ['(a)-[e->(b)', 7, 'needs "]"'],
  ['(a)-->(b)', 5, 'needs "[", as in -[]->'],
  ['(a)-[]->(b), (b)', 12, 'needs ";" between its terms'],
  ['(a)-[]->(42)', 10, 'has a number for a name'],
  ['(a:Person)', 3, 'filter the matches'],
  ['(a)-[e]->(b); (b)-[e]->(c)', 20, 'uses the name "e" twice'],
  ['(a)-[e]->(e)', 11, 'for an edge and for a vertex'],
  ['(a); !(a)-[e]->(b)', 12, 'names an edge that must not be there'],
  ['(a)<-[e]->(b)', 10, 'an edge each way'],
  ['!(a)', 2, 'but not a vertex'],
  ['()-[]->()', 1, 'without any name'],
  ['(a)-[*]->(b)', 7, 'needs a greatest length'],
  ['(a)-[*3..1]->(b)', 6, 'the smaller first'],
  ['(a)-[*0..1]->(b)', 6, 'lengths from 1'],
  ['!(a)-[*2]->(b)', 7, 'cannot negate a variable length'],
  ['(a)-[*..20]->(b)-[*..20]->(c)', 19, 'more than 256 combinations'],
])('the bad pattern %j is pointed at', (text, position, fault) => {
  expect(() => parsePattern(text)).toThrow(fault);
  expect(() => parsePattern(text)).toThrow(`\n  ${text}\n  ${'^'.padStart(position)}`);
});
