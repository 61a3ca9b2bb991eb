// Uses each part of the TypeScript client, and prints what it gets. Arguments: the master, and a bundle.
import { createReadStream } from 'node:fs';
import { inspect } from 'node:util';
import { connect, SuperstepError, type Job, type JobRequest, type JobStatus } from 'superstep';

const [master, bundle] = process.argv.slice(2);
const client = connect(master, { token: process.env.SUPERSTEP_TOKEN, reconnectTimeoutMs: 60_000 });

function print(title: string, value: unknown): void {
  console.log(`${title}: ${inspect(value, { depth: null, maxArrayLength: null, breakLength: 200 })}`);
}

function lasting({ name, state, partitions, vertices, edges, stoppedBy, supersteps, result }: JobStatus) {
  const { columns, rows, idType } = result ?? {};
  return { name, state, partitions, vertices, edges, stoppedBy, supersteps, columns, rows, idType };
}

async function failure(outcome: Promise<unknown>): Promise<string> {
  const error = await outcome.catch((thrown) => thrown);
  return error instanceof SuperstepError ? error.constructor.name : 'no failure';
}

async function story(job: Job): Promise<unknown[]> {
  const told = [];
  for await (const event of job.events()) {
    if (event.type === 'superstep') told.push([event.run, event.superstep, event.activeMessages]);
    if (event.type === 'trace') told.push(...event.steps.map((step) => Object.values(step).join(' ')));
  }
  return told;
}

async function main(): Promise<void> {
  const paths: JobRequest = {
    jobFile: 'examples/shortest-paths/job.ts',
    edges: { name: 'edges.txt', stream: createReadStream('examples/shortest-paths/edges.txt') },
    params: { source: 5 },
    name: 'paths',
    workers: 1,
    trace: [2],
  };
  const job = await client.submit(paths);
  print('events', await story(job));
  print('status', lasting(await client.job(job.id).wait()));
  for await (const row of job.rows()) print('row', row);
  print('report', (await job.report()).supersteps.length);
  print('listed', (await client.jobs({ limit: 1 })).map(lasting));
  print('workers', (await client.workers()).length);

  const edges = [
    { src: 'a', dst: 'b', weight: 2 },
    { src: 'b', dst: 'c', weight: 0.5 },
  ];
  const hops = await client.run({ algorithm: 'landmarks', params: { ids: 'c' }, edges, vertices: ['z'] });
  print('maps', await hops.collect());

  const files = { edges: 'data://weighted.csv', vertices: 'values.csv', partitions: 3, checkpointEvery: 50 };
  const operators = await client.run({ jobFile: bundle, ...files, params: { a: 3, b: 40 } });
  const [{ value: cases }] = await operators.collect<{ value: Record<string, number[][]> }>();
  for (const [title, rows] of Object.entries(cases)) {
    // A built-in may sum in another order than it did. An operator may not.
    const shown = /rank/i.test(title) ? rows.map((row) => row.map((number) => number.toPrecision(9))) : rows;
    console.log(`${title}: ${shown.join(' ')}`);
  }

  print('unknown algorithm', await failure(client.run({ algorithm: 'none', edges })));
  print('missing input', await failure(client.run({ algorithm: 'wcc', edges: 'data://none.csv' })));
  print('unknown vertex', await failure(client.run({ algorithm: 'bfs', edges, params: { source: 'x' } })));
  const waiting = await client.submit({ algorithm: 'wcc', edges, workers: 9 });
  print('cancelled', [(await waiting.cancel()).state, await failure(waiting.wait())]);
}

void main().finally(() => client.close());
