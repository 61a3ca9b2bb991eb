// SOAK_SEED repeats the choice of jobs, faults and moments; SOAK_JOBS changes how many jobs run.
import { createHash, randomInt } from 'node:crypto';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { TestCluster } from '../support/cluster';
import { temporaryFolder } from '../support/command';
import { GATED_JOB } from '../support/gates';
import { childrenOf, survivorsOf, type TestProcess } from '../support/processes';
import { RedisProcess, testClient } from '../support/redis';
import { until } from '../support/wait';
import { HOURS, say } from './setting';

const SEED = process.env.SOAK_SEED ?? String(randomInt(2 ** 32));
const JOBS = Number(process.env.SOAK_JOBS ?? 60);
const AT_ONCE = 2;
/** The other jobs are too short to grow, so a slow one runs after each so many. */
const JOBS_PER_SLOW_JOB = 30;
const WORKERS = 3;
const VERTICES = 2000;
const HANG_MS = 180_000;

const PROGRAMS = [
  ['pagerank', '--param', 'iterations=40'],
  ['sssp', '--param', 'source=0', '--param', 'paths=true'],
  ['wcc', '--id-type', 'string'],
  ['scc'],
  ['k-hop'],
  ['k-core'],
  ['cdlp', '--param', 'iterations=10'],
  ['triangles'],
  [GATED_JOB, '--param', 'fractions=true'],
];

const GRAPH = 'soak';
const FROM_FILE = ['--edges', 'edges.txt'];
/** Takes the name from under the jobs that read it. */
const REPLACE_GRAPH = ['load', '--save-as', GRAPH, '--replace'];

let draws = 0;
const random = (): number =>
  createHash('sha256').update(`${SEED} ${draws++}`).digest().readUInt32LE() / 2 ** 32;
const below = (limit: number): number => Math.floor(random() * limit);
const pick = <T>(choices: T[]): T => choices[below(choices.length)];
const running = <T extends TestProcess>(all: T[]): T[] => all.filter((one) => one.running);
const addWorker = (cluster: TestCluster) => cluster.addWorker(['--threads', String(1 + below(3))]);

async function terminate(worker: TestProcess): Promise<void> {
  worker.signal('SIGTERM');
  expect(await worker.outcome).toMatchObject({ status: 0 });
}

/** Each strikes, and then puts back what it took. */
function faultsOf(cluster: TestCluster, redis: RedisProcess): Record<string, () => Promise<unknown>> {
  const anyWorker = () => pick(running(cluster.workers));
  const kill = (workers: TestProcess[]) =>
    Promise.all(
      workers.map((worker) => (worker.signal('SIGKILL'), worker.outcome.then(() => addWorker(cluster)))),
    );
  return {
    'worker killed': () => kill([anyWorker()]),
    'worker terminated': () => terminate(anyWorker()).then(() => addWorker(cluster)),
    async 'worker joined, and another terminated'() {
      const worker = anyWorker();
      await addWorker(cluster);
      await terminate(worker);
    },
    'all workers killed': () => kill(running(cluster.workers)),
    async 'job processes killed'() {
      for (const pid of childrenOf(anyWorker().pid)) {
        try {
          process.kill(pid, 'SIGKILL');
        } catch {
          // It has just finished.
        }
      }
    },
    async 'worker frozen'() {
      const worker = anyWorker();
      worker.signalAll('SIGSTOP');
      await sleep(below(5000));
      worker.signalAll('SIGCONT');
    },
    async 'leader killed'() {
      const leader = await until('a master leads', async () => {
        const masters = running(cluster.masters);
        const answers = await Promise.all(
          masters.map(({ httpAddress }) => fetch(`http://${httpAddress}/readyz`)),
        );
        return masters[answers.findIndex(({ ok }) => ok)];
      });
      await leader.killAll();
      await cluster.addMaster([], leader);
    },
    async 'Redis killed'() {
      await redis.kill();
      await sleep(below(3000));
      await redis.restart();
    },
  };
}

test(
  `${JOBS} jobs under random kills all end with the bytes of a clean run (seed ${SEED})`,
  async () => {
    const edges = Array.from(
      { length: 3 * VERTICES },
      (_, i) => `${i % VERTICES} ${below(VERTICES)} ${random()}\n`,
    );
    const redis = await RedisProcess.start(['appendonly yes']);
    const disk = temporaryFolder();
    const cluster = new TestCluster(redis.url, {
      files: { 'edges.txt': edges.join('') },
      masterArgs: ['--lease', '2', '--worker-timeout', '3'],
      env: { TMPDIR: disk },
    });
    await Promise.all([cluster.addMaster(), cluster.addMaster()]);
    await Promise.all(Array.from({ length: WORKERS }, () => addWorker(cluster)));
    const faults = faultsOf(cluster, redis);

    let started = 0;
    function start(program: string[], input = FROM_FILE) {
      const report = join(cluster.folder, `${started++}.json`);
      const options = [...input, '--partitions', '4', '--report', report];
      const client = cluster.start([
        'run',
        ...program,
        ...options,
        '--checkpoint-every',
        String(1 + below(5)),
      ]);
      const hang = setTimeout(() => client.killAll(), HANG_MS);
      const ended = client.outcome.then((outcome) => {
        clearTimeout(hang);
        return {
          ...outcome,
          program,
          report: outcome.status === 0 && JSON.parse(readFileSync(report, 'utf8')),
        };
      });
      return { client, accepted: client.prints(/^job \S+$/m), ended };
    }

    const brake = join(cluster.folder, 'brake');
    const slow = [join(__dirname, 'slow-job.ts'), '--param', `brake=${brake}`];
    const clean = new Map<string[], { stdout: string; ms: number }>();
    for (const program of [REPLACE_GRAPH, slow, ...PROGRAMS]) {
      const { stdout, stderr, report } = await start(program).ended;
      if (!report) throw new Error(`the clean run of ${program[0]} failed: ${stderr}`);
      clean.set(program, { stdout, ms: report.loadMs + report.computeMs + report.outputMs });
    }

    /** It starts on one worker, takes in those that join, and then loses the first. */
    async function growAndHandOver(): Promise<void> {
      const [first, ...others] = running(cluster.workers);
      await Promise.all(others.map(terminate));
      writeFileSync(brake, '');
      const { client, ended } = start(slow, ['--graph', GRAPH]);
      await client.prints(/ids are/);
      await Promise.all(others.map(() => addWorker(cluster)));
      await client.prints(/took a share/);
      await terminate(first);
      await client.prints(/handed over/);
      rmSync(brake);
      await addWorker(cluster);
      expect(await ended).toMatchObject({ stdout: clean.get(slow)!.stdout, report: { recoveries: [] } });
    }

    const problems: string[] = [];
    const tally: Record<string, number> = {};
    const count = (what: string, n = 1) => (tally[what] = (tally[what] ?? 0) + n);
    for (let done = 0; done < JOBS; done += AT_ONCE) {
      if (done % JOBS_PER_SLOW_JOB === 0) await growAndHandOver();
      const programs = Array.from({ length: AT_ONCE }, () => pick([REPLACE_GRAPH, ...PROGRAMS]));
      const jobs = programs.map((program) => {
        const onGraph = program !== REPLACE_GRAPH && !program.includes('--id-type') && random() < 0.5;
        count('jobs on the named graph', Number(onGraph));
        return start(program, onGraph ? ['--graph', GRAPH] : FROM_FILE);
      });
      await Promise.all(jobs.map(({ accepted }) => accepted));
      const struck = Array.from({ length: 1 + below(2) }, () => pick(Object.keys(faults)));
      for (const fault of struck) {
        await sleep(random() * programs.reduce((ms, program) => ms + clean.get(program)!.ms, 0));
        await faults[fault]();
        count(fault);
      }

      for (const { signal, stdout, stderr, program, report } of await Promise.all(
        jobs.map(({ ended }) => ended),
      )) {
        const verdict = signal
          ? 'hung'
          : !report
            ? 'failed'
            : stdout === clean.get(program)!.stdout
              ? 'right'
              : 'wrong';
        count(verdict);
        if (verdict !== 'right')
          problems.push(`${program[0]} ${verdict} after ${struck.join(', ')}:\n${stderr}`);
        const recoveries = report ? report.recoveries : [];
        const moves = report ? report.moves : [];
        if (recoveries.some(({ reason }) => reason.endsWith(' left')))
          problems.push(`${program[0]} was not handed over after ${struck.join(', ')}:\n${stderr}`);
        count('moves', moves.length);
        count('jobs interrupted', Number(recoveries.length + moves.length > 0));
        count('recoveries', recoveries.length);
        count(
          'recoveries from a checkpoint',
          recoveries.filter(({ run, resumedFrom }) => run + resumedFrom > 0).length,
        );
      }
      if ((done + AT_ONCE) % 20 === 0) say(`${done + AT_ONCE} jobs, ${problems.length} problems`);
    }

    say(`random kills, seed ${SEED}: ${JSON.stringify(tally, null, 2)}`);
    expect(problems).toEqual([]);
    // Otherwise the faults have missed, and the run proves little.
    expect(tally['jobs interrupted']).toBeGreaterThan(JOBS / 3);
    const folders = (kind: string) => testClient(redis.url).keys(`superstep:folder:${kind}-*`);
    expect(await folders('checkpoint')).toEqual([]);
    await until('one snapshot is left', async () => (await folders('graph')).length === 1);
    await addWorker(cluster);
    const owners = readdirSync(disk).flatMap((name) => /^superstep-cache-(\d+)/.exec(name)?.[1] ?? []);
    expect(running(cluster.workers).map(({ pid }) => String(pid))).toEqual(expect.arrayContaining(owners));
    const dead = cluster.workers.filter((worker) => !worker.running);
    await until('dead workers have left no process', () => dead.flatMap(survivorsOf).length === 0);
  },
  2 * HOURS,
);
