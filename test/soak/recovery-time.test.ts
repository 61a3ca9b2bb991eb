// Records how long a recovery takes. Only the answer is asserted: time depends on the machine.
import { createHash } from 'node:crypto';
import { basename, dirname } from 'node:path';
import { rmat } from '../../bench/setup/graphs';
import { startCluster } from '../support/cluster';
import { clientOf, HOURS, say } from './setting';

const KILLS = 5;
const CHECKPOINT_EVERY = 10;

test(
  'PageRank on R-MAT scale 20 loses one of two workers again and again, and writes the same bytes',
  async () => {
    const { path } = rmat(20);
    const cluster = await startCluster({ workerArgs: ['--data-dir', dirname(path)] });
    const client = await clientOf(cluster);
    const submit = () =>
      client.submit({
        algorithm: 'pagerank',
        params: { iterations: 30 },
        edges: `data://${basename(path)}`,
        workers: 2,
        checkpointEvery: CHECKPOINT_EVERY,
      });
    const digestOf = async ({ id }: { id: string }) => {
      const { status, stdout } = await cluster.run(['results', id]);
      expect(status).toBe(0);
      return createHash('sha256').update(stdout).digest('hex');
    };
    const clean = await digestOf(await submit());

    const timesMs: number[] = [];
    while (timesMs.length < KILLS) {
      const job = await submit();
      let killedAt: number | undefined;
      let recovering = false;
      for await (const event of job.events()) {
        if (event.type === 'recovery') recovering = true;
        if (event.type !== 'superstep') continue;
        if (recovering) {
          timesMs.push(Math.round(performance.now() - killedAt!));
          break;
        }
        if (event.superstep > CHECKPOINT_EVERY && killedAt === undefined) {
          killedAt = performance.now();
          cluster.workers.find((worker) => worker.running)!.signalAll('SIGKILL');
        }
      }
      expect(await digestOf(job)).toBe(clean);
      expect((await job.status()).recoveries).toMatchObject([{ resumedFrom: CHECKPOINT_EVERY }]);
      await cluster.addWorker();
    }
    say(`from SIGKILL to the end of the next superstep, in ms: ${timesMs.sort((a, b) => a - b).join(', ')}`);
  },
  HOURS,
);
