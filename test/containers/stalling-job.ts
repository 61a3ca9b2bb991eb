import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { startSuperstep, superstep, temporaryFolder } from '../support/command';
import { until } from '../support/wait';

const VERTICES = 60;
const STALLS_AT = 15;

/** Each vertex leads to the next two, so shortest paths take at least 30 supersteps. */
const EDGES = Array.from({ length: VERTICES }, (_, id) => [
  [id, id + 1, 1 + ((id * 7) % 5)],
  [id, id + 2, 2 + ((id * 11) % 9)],
])
  .flat()
  .filter(([, to]) => to < VERTICES);

export const EDGE_LIST = EDGES.map((edge) => `${edge.join(' ')}\n`).join('');

/** Distances from vertex 0 as the command prints them. The edges are in topological order, so one pass does. */
export function expectedDistances(): string {
  const distances = Array.from({ length: VERTICES }, (_, id) => (id === 0 ? 0 : Infinity));
  for (const [from, to, weight] of EDGES) distances[to] = Math.min(distances[to], distances[from] + weight);
  return `id,value\n${distances.map((distance, id) => `${id},${distance}\n`).join('')}`;
}

// A process that ran the first superstep hangs in a later one. So the job is certain to be in mid-run when the
// test strikes, and can end only in processes that resumed from a checkpoint.
const JOB = `
import { defineJob } from 'superstep';

let ranFromStart = false;

export default defineJob((graph) =>
  graph
    .mapVertices((id) => (id === 0 ? 0 : Infinity))
    .pregel({
      initialMsg: Infinity,
      activeDirection: 'out',
      vprog: (_id, distance, offer, { superstep }) => {
        ranFromStart ||= superstep === 0;
        if (ranFromStart && superstep === ${STALLS_AT}) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
        return Math.min(distance, offer);
      },
      sendMsg: (edge) => {
        if (edge.srcAttr + edge.attr < edge.dstAttr) edge.sendToDst(edge.srcAttr + edge.attr);
      },
      mergeMsg: Math.min,
    }),
);
`;

/** The variables that point the command at a cluster. */
export type ClientEnv = Record<string, string>;

/** Runs the command, which must succeed, and gives its output. */
export async function ask(env: ClientEnv, args: string[], input?: string): Promise<string> {
  const { status, stdout, stderr } = await superstep(args, { env, input });
  if (status !== 0) throw new Error(`superstep ${args.join(' ')} ended with ${status}:\n${stderr}`);
  return stdout;
}

export function shortestPaths(env: ClientEnv, ...more: string[]): Promise<string> {
  return ask(env, ['run', 'sssp', '--param', 'source=0', '--edges', '-', ...more], EDGE_LIST);
}

/** Runs a job file on two workers, calls `disturb` in mid-run, and checks the answer that a waiting client gets. */
export async function expectJobToSurvive(env: ClientEnv, disturb: () => Promise<unknown>): Promise<void> {
  const job = join(temporaryFolder({ 'job.ts': JOB }), 'job.ts');
  const submit = ['run', job, '--edges', '-', '--workers', '2', '--checkpoint-every', '4', '--detach'];
  const id = (await ask(env, submit, EDGE_LIST)).trim();
  const status = async () => JSON.parse(await ask(env, ['status', id, '--json']));

  const waiting = startSuperstep(['results', id], { env });
  await until('the job stalls', async () => {
    if (!waiting.running) throw new Error(`the job ended early:\n${waiting.stderr}`);
    await sleep(500);
    return (await status()).supersteps >= STALLS_AT;
  });
  await disturb();

  expect(await waiting.outcome).toMatchObject({ status: 0, stdout: expectedDistances() });
  expect((await status()).recoveries[0].resumedFrom).toBeGreaterThan(0);
}
