// SOAK_SEED repeats the choice of faults and pauses; SOAK_STORE_SECONDS changes how long jobs are started.
import { createHash, randomInt } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { answer, refusal, S3Server, type Fault } from '../shared/files/s3-server';
import { startCluster, type TestCluster } from '../support/cluster';
import { GATED_EDGES, GATED_JOB, GATED_OUTPUT } from '../support/gates';
import { testClient } from '../support/redis';
import { s3Env } from '../support/stores';
import { until } from '../support/wait';
import { HOURS, say } from './setting';

const SEED = process.env.SOAK_SEED ?? String(randomInt(2 ** 32));
const SECONDS = Number(process.env.SOAK_STORE_SECONDS ?? 75);

let draws = 0;
const below = (limit: number): number =>
  createHash('sha256').update(`${SEED} ${draws++}`).digest().readUInt32LE() % limit;

/** Each strikes, and then puts back what it took. */
function faultsOf(cluster: TestCluster, s3: S3Server): Record<string, () => Promise<unknown>> {
  const forAWhile = (fault: Fault) => async () => {
    s3.fault = fault;
    await sleep(below(3000));
    s3.fault = undefined;
  };
  const late: (() => unknown)[] = [];
  return {
    '503': forAWhile((_, response) => answer(response, refusal(503, 'SlowDown'))),
    'replies lost': forAWhile((request, _, serve) => (serve(), request.socket.destroy())),
    async 'requests carried out late'() {
      await forAWhile((request, _, serve) => (late.push(serve), request.socket.destroy()))();
      await sleep(below(2000));
      for (const serve of late.splice(0)) serve();
    },
    async 'checkpoints lost and a worker killed'() {
      for (const key of s3.objects.keys()) if (key.includes('/checkpoint-')) s3.objects.delete(key);
      await replaceWorker(cluster);
    },
    'worker killed': () => replaceWorker(cluster),
    'master killed': () => replaceMaster(cluster),
  };
}

async function replaceWorker(cluster: TestCluster): Promise<void> {
  await cluster.workers.find(({ running }) => running)!.killAll();
  await cluster.addWorker();
}

async function replaceMaster(cluster: TestCluster): Promise<void> {
  await cluster.masters.at(-1)!.killAll();
  await cluster.addMaster([], cluster.masters[0]);
}

test(
  `jobs under random faults of the store all end with the right bytes, and leave nothing (seed ${SEED})`,
  async () => {
    const s3 = new S3Server();
    const cluster = await startCluster({
      files: { 'edges.txt': GATED_EDGES },
      masterArgs: ['--lease', '2', '--max-retries', '100'],
      workerArgs: ['--store', 's3://bucket/soak'],
      // Few attempts, so that some outages are ridden out and others cause a recovery.
      env: { ...s3Env(await s3.listen()), AWS_MAX_ATTEMPTS: '5' },
    });
    const succeeds = async (...args: string[]): Promise<string> => {
      const { status, stdout, stderr } = await cluster.run(args);
      expect(status === 0 ? '' : stderr).toBe('');
      return stdout;
    };
    const load = () => succeeds('load', 'ring', '--edges', 'edges.txt', '--replace');
    const run = async (...input: string[]) =>
      expect(await succeeds('run', GATED_JOB, ...input, '--checkpoint-every', '3')).toBe(GATED_OUTPUT);
    await load();

    const endMs = Date.now() + 1000 * SECONDS;
    const counts: Record<string, number> = {};
    const repeat = async (next: () => [string, () => Promise<unknown>]) => {
      while (Date.now() < endMs) {
        const [name, work] = next();
        await work();
        counts[name] = (counts[name] ?? 0) + 1;
      }
    };
    const faults = Object.entries(faultsOf(cluster, s3));
    await Promise.all([
      repeat(() => ['jobs on the graph', () => run('--graph', 'ring')]),
      repeat(() => (below(2) ? ['loads', load] : ['jobs on an upload', () => run('--edges', 'edges.txt')])),
      repeat(() => {
        const [name, strike] = faults[below(faults.length)];
        return [name, () => sleep(below(4000)).then(strike)];
      }),
    ]);
    const recoveries = cluster.masters.flatMap(({ stderr }) => stderr.match(/"resumedFrom"/g) ?? []).length;
    say(JSON.stringify({ ...counts, recoveries }));

    await succeeds('drop', 'ring');
    await cluster.masters.at(-1)!.killAll();
    await cluster.addMaster(['--retention', '1'], cluster.masters[0]);
    // An upload that no job took, because the master died in between, would stay for a day.
    const redis = testClient(cluster.redisUrl);
    for (const key of await redis.keys('superstep:folder:upload-*')) await redis.pexpire(key, 1);
    await until('the store is empty', () => s3.objects.size === 0, 120_000);
  },
  HOURS + 1000 * SECONDS,
);
