import { join } from 'node:path';
import { onCleanup } from '../support/cleanup';
import { temporaryFolder } from '../support/command';
import { GATED_EDGES, GATED_JOB, GATED_OUTPUT } from '../support/gates';
import { until } from '../support/wait';

const { local } = jest.requireActual('../../dist');

let client;
beforeAll(async () => void (client = await local({ threads: 3 })));
afterAll(() => client.close());

const PATH = Array.from({ length: 30 }, (_, id) => [id, id + 1]);

/** A job that passes a count along the path, with more `options` for its run. */
function submit(options: string, request = {}, before = '') {
  const source = `export default (graph) => {
    ${before}
    return graph.mapVertices((id) => (id === 0 ? 1 : 0)).pregel({
      initialMsg: 0,
      activeDirection: 'out',
      vprog: (id, count, offer) => Math.max(count, offer),
      sendMsg: (edge) => { if (edge.srcAttr > 0) edge.sendToDst(edge.srcAttr + 1); },
      mergeMsg: Math.max,
      ${options}
    });
  }`;
  const jobFile = join(temporaryFolder({ 'job.ts': source }), 'job.ts');
  return client.submit({ jobFile, edges: PATH, ...request });
}

async function eventsOf(job) {
  const events = [];
  for await (const event of job.events()) events.push(event);
  return events;
}

test('one partition count gives the same bits, however it is spread over threads and workers', async () => {
  const edges = join(temporaryFolder({ 'edges.txt': GATED_EDGES }), 'edges.txt');
  const run = async (cluster, params = {}) => {
    const job = await cluster.run({ jobFile: GATED_JOB, edges, partitions: 4, checkpointEvery: 7, params });
    const { workers, threads } = await job.report();
    return { spread: `${workers} workers, ${threads} threads`, rows: await job.collect() };
  };
  const exact = (await run(client)).rows.map(({ id, value }) => `${id},${value}\n`);
  expect(`id,value\n${exact.join('')}`).toBe(GATED_OUTPUT);

  const runs = [await run(client, { fractions: true })];
  for (const options of [
    { threads: 1 },
    { threads: 5 },
    { workers: 2, threads: 2 },
    { workers: 3, threads: 2 },
  ]) {
    const cluster = await local(options);
    runs.push(await run(cluster, { fractions: true }).finally(() => cluster.close()));
  }
  expect(runs.map(({ spread }) => spread)).toEqual([
    '1 workers, 3 threads',
    '1 workers, 1 threads',
    '1 workers, 4 threads',
    '2 workers, 4 threads',
    '3 workers, 4 threads',
  ]);
  for (const { rows } of runs) expect(rows).toEqual(runs[0].rows);
}, 120_000);

test('a job gets a partition for each thread, and a report of every superstep and its path', async () => {
  const aggregators = `aggregators: { reached: { initial: '', merge: (a, b) => a + b } },
    vprog(id, count, offer, context) {
      if (offer > 0) context.aggregate('reached', 'é' + id);
      return Math.max(count, offer);
    }`;
  const report = await (await submit(aggregators)).report();
  expect(await client.workers()).toMatchObject([{ threads: 3 }]);
  expect(report).toMatchObject({ workers: 1, threads: 3, partitions: 3, vertices: 31, edges: 30 });
  expect(report.supersteps).toMatchObject(
    Array.from({ length: 31 }, (_, superstep) => ({
      superstep,
      activeMessages: superstep < 30 ? 1 : 0,
      aggregators: { reached: superstep > 0 ? `é${superstep}` : '' },
    })),
  );
  expect(report.runs).toEqual([{ run: 0, path: 'javascript', reason: expect.stringMatching(/\w/) }]);
  expect((await (await submit('')).report()).runs).toEqual([{ run: 0, path: 'compiled' }]);
});

test('what all threads print alike is shown once, and what a callback prints, from every thread', async () => {
  const job = await submit(
    `vprog(id, count, offer) { if (offer > 0) console.log('vertex', id); return Math.max(count, offer); },
     stopWhen({ superstep }) { if (superstep === 5) console.log('hook'); }`,
    {},
    `console.log('job');`,
  );
  const lines = (await eventsOf(job)).filter(({ kind }) => kind === 'log').map(({ text }) => text);
  expect(lines.sort()).toEqual(['job', 'hook', ...PATH.map(([, id]) => `vertex ${id}`)].sort());
});

test('the traces of all threads come before their superstep', async () => {
  const events = await eventsOf(await submit('', { trace: true }));
  const seen = events.flatMap(({ type, superstep, steps }) => {
    if (type === 'superstep') return `end ${superstep}`;
    const calls = type === 'trace' && superstep > 0 ? steps.filter(({ kind }) => kind === 'vprog') : [];
    return calls.map(({ vertex }) => `vprog ${vertex}`);
  });
  expect(seen).toEqual(['end 0', ...PATH.flatMap(([, id]) => [`vprog ${id}`, `end ${id}`])]);
});

test('the status of a job that hangs shows the last superstep that it ended', async () => {
  const job = await submit(
    'vprog(id, count, offer) { while (offer === 18); return Math.max(count, offer); }',
  );
  onCleanup(() => job.cancel().catch(() => {}));
  // Vertex 17 is offered 18, in superstep 17.
  await until('17 supersteps have ended', async () => (await job.status()).supersteps === 17);
  expect(await job.cancel()).toMatchObject({ state: 'cancelled', supersteps: 17 });
});

test('a job function that differs between threads is refused', async () => {
  const job = await submit(
    '',
    {},
    `if (require('node:worker_threads').threadId === 2) graph = graph.reverse();`,
  );
  await expect(job.wait()).rejects.toThrow('It must be deterministic');
});
