import { superstep, temporaryFolder } from '../support/command';

async function run(body: string, ...params: string[]) {
  const cwd = temporaryFolder({
    'edges.txt': '1 2\n2 3\n3 4\n4 1\n',
    'job.js': `export default async (graph, params) => {\n${body}\n};`,
  });
  const options = ['--threads', '2', '--quiet', ...params.flatMap((param) => ['--param', param])];
  const { status, stderr } = await superstep(['run', 'job.js', '--edges', 'edges.txt', ...options], { cwd });
  return { status, lines: stderr.split('\n').filter((line) => /^(warning|error)/.test(line)) };
}

test('each slip of a job that runs to its end gets one warning', async () => {
  const body = `if (graph.numEdges()) graph = graph.mapVertices(() => 1);
    const vprog = (id, rank) => { rank += 1; };
    const ranked = graph.pregel({ initialMsg: 0, vprog, sendMsg() {}, mergeMsg(a, b) { a + b; } });
    return ranked.mapVertices((id, rank) => rank * params.damping);`;
  expect(await run(body, 'dampnig=0.5')).toEqual({
    status: 0,
    lines: [
      expect.stringMatching(/^warning: mergeMsg has no `return`/),
      expect.stringMatching(/^warning: vprog returned nothing on vertex \d in superstep 0/),
      expect.stringMatching(/^warning: every value of the result is NaN/),
      expect.stringMatching(
        /^warning: job.js:2:11: numEdges\(\) is an action, and its answer was never used/,
      ),
      expect.stringMatching(/^warning: the job never read the value of --param dampnig/),
    ],
  });
});

test("a misspelt parameter in a spread, and a vprog that returns a helper's missing result, get a warning", async () => {
  const body = `const options = { ...{ step: 1, rounds: 2 }, ...params };
    const vprog = (id, value, message) => advance(value, message);
    const ran = graph.pregel({ initialMsg: 0, vprog, sendMsg() {}, mergeMsg: Math.min, maxIterations: +options.rounds });
    function advance(value, message) { value += message + Number(options.step); }
    return ran;`;
  expect(await run(body, 'rounds=3', 'stpe=2')).toEqual({
    status: 0,
    lines: [
      expect.stringMatching(/^warning: vprog returned nothing on vertex \d.*a function that has no `return`/),
      expect.stringMatching(/^warning: the job never read the value of --param stpe/),
    ],
  });
});

test('a job without slips gets no warning', async () => {
  const body = `const [count] = await Promise.all([graph.numVertices(), graph.edges.count().catch(() => 0)]);
    graph.parallelize([1]).flatMap(function* (row) { yield row; });
    const ids = { 1: 'one', 2: 'two', 3: 'three' };
    graph.aggregateMessages((edge) => edge.sendToDst(undefined), () => {});
    graph.aggregateMessages((edge) => edge.sendToDst(1), () => { throw new Error('two messages'); });
    return graph.mapVertices((id) => (id in ids ? count / params[ids[id]] : NaN));`;
  expect(await run(body, 'one=1', 'two=2', 'three=3')).toEqual({ status: 0, lines: [] });
});

test('computing with an action that was not awaited is an error at that line', async () => {
  const { status, lines } = await run(`const count = graph.numVertices();
    return graph.mapVertices(() => 1 / count);`);
  expect(status).not.toBe(0);
  expect(lines).toEqual([
    expect.stringMatching(/^error: job.js:3:\d+: numVertices\(\) is an action.*`await`/),
  ]);
});
