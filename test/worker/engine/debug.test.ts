import { runInProcess } from './in-process';

const FAN = {
  edges: [
    [1, 4, 1],
    [2, 4, 2],
    [3, 4, 7],
    [4, 5, 1],
  ],
  partitions: 2,
  workers: 2,
};
const SUMMING = {
  initialMsg: 0,
  maxIterations: 1,
  vprog: (_id, attr) => attr,
  sendMsg: (edge) => edge.sendToDst(edge.attr / 10),
  mergeMsg: (a, b) => a + b,
};
const run = (options, spec, setup = FAN) =>
  runInProcess(
    (graph) =>
      graph
        .mapVertices((id) => [id])
        .pregel({ ...SUMMING, ...options })
        .vertices.collect(),
    { ...setup, spec } as never,
  );

describe('check', () => {
  const warnings = async (options) => (await run(options, { check: true })).notes.join('\n');

  test('passes rounding, and the order of a Set', async () => {
    expect(await warnings({})).toBe('');
    const sendMsg = (edge) => edge.sendToDst(new Set(edge.srcAttr));
    expect(await warnings({ sendMsg, mergeMsg: (a, b) => new Set([...a, ...b]) })).toBe('');
  });

  test('names a merge that depends on order', async () => {
    const first = await warnings({ mergeMsg: (a) => a });
    expect(first).toMatch(/mergeMsg is not commutative.* on vertex 4/);
    expect(first).not.toMatch(/associative/);
    const mean = await warnings({ mergeMsg: (a, b) => (a + b) / 2 });
    expect(mean).toMatch(/mergeMsg is not associative/);
    expect(mean).not.toMatch(/commutative/);
  });

  test('names a merge that changes its second argument', async () => {
    const sendMsg = (edge) => edge.sendToDst(new Set(edge.srcAttr));
    const mergeMsg = (a, b) => (a.forEach((member) => b.add(member)), b);
    expect(await warnings({ sendMsg, mergeMsg })).toMatch('mergeMsg changes its second argument');
  });

  test('names a sendMsg that changes its inputs', async () => {
    const sendMsg = (edge) => void (edge.srcId === 4 && edge.srcAttr.push(0));
    expect(await warnings({ sendMsg })).toMatch('on the edge 4 → 5, srcAttr went from [4] to [4,0]');
  });
});

describe('trace', () => {
  test('shows merges, and follows only the chosen vertices', async () => {
    const options = { sendMsg: (edge) => [[edge.dstId, edge.attr]], mergeMsg: Math.min };
    const steps = (await run(options, { trace: true }, { ...FAN, partitions: 1 })).traces.flatMap(
      ({ steps }) => steps,
    );
    expect(steps.filter(({ kind }) => kind === 'merge')).toEqual([
      { kind: 'merge', vertex: '4', before: '1', message: '2', after: '1' },
      { kind: 'merge', vertex: '4', before: '1', message: '7', after: '1' },
    ]);
    const followed = (await run(options, { traceVertices: ['5'] })).traces.flatMap(({ steps }) => steps);
    expect(followed.map(({ kind }) => kind).sort()).toEqual(['edge', 'send', 'vprog', 'vprog']);
    const respelled = await run(options, { traceVertices: ['5.0'] });
    expect(respelled.traces.flatMap(({ steps }) => steps)).toEqual(followed);
  });

  test('is bounded, and counts what it leaves out', async () => {
    const edges = Array.from({ length: 4000 }, (_, id) => [id, id + 1]);
    const { traces } = await run({}, { trace: true }, { edges } as never);
    const first = traces.filter(({ superstep }) => superstep === 0);
    expect(first.flatMap(({ steps }) => steps)).toHaveLength(10_000);
    expect(first.at(-1).dropped).toBe(4001 + 2 * 4000 - 10_000);
  });
});
