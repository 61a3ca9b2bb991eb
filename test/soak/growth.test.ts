// SOAK_SMALL_JOBS changes how many jobs run.
import { readdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { startCluster } from '../support/cluster';
import { survivorsOf, type TestProcess } from '../support/processes';
import { testClient } from '../support/redis';
import { until } from '../support/wait';
import { clientOf, HOURS, say } from './setting';

const JOBS = Number(process.env.SOAK_SMALL_JOBS ?? 600);
const RETAINED = 50;
/** By then the history is full and V8 has compiled what it will. */
const WARM_UP = 300;
/** Less than a leak of 4 KiB a job would take; a longer run finds smaller ones. */
const ALLOWED_GROWTH_BYTES = 2 ** 20;

async function usageOf(server: TestProcess) {
  const earlier = server.logged('memory').length;
  server.signal('SIGUSR2');
  const { live, rss } = await until('it has logged its memory', () => server.logged('memory')[earlier]);
  return {
    live,
    rss,
    processes: survivorsOf(server).length,
    descriptors: readdirSync(`/proc/${server.pid}/fd`).length,
  };
}

test(
  `${JOBS} small jobs leave memory, processes, descriptors and Redis as they were`,
  async () => {
    const cluster = await startCluster({
      masterArgs: ['--max-retained-jobs', String(RETAINED)],
      env: { NODE_OPTIONS: `--expose-gc --require "${require.resolve('../support/memory-probe.js')}"` },
    });
    const client = await clientOf(cluster);
    const redis = testClient(cluster.redisUrl);

    let started = 0;
    async function runUpTo(total: number) {
      const lane = async () => {
        while (started < total) {
          const n = ++started;
          if (n % 100 === 0) say(`${n} small jobs`);
          const job = await client.run({
            algorithm: 'wcc',
            edges: [
              [n, n + 1],
              [n + 2, n + 1],
            ],
            checkpointEvery: 1,
          });
          expect(await job.collect()).toEqual([n, n + 1, n + 2].map((id) => ({ id, value: n })));
        }
      };
      await Promise.all([lane(), lane()]);
      // For the last job processes to exit and the spares to start.
      await sleep(5000);
      const usage = {
        servers: await Promise.all([...cluster.masters, ...cluster.workers].map(usageOf)),
        redisKeys: await redis.dbsize(),
        redisRecords: await redis.hlen('superstep:{master}:jobs'),
        redisBytes: Number(/used_memory:(\d+)/.exec(await redis.info('memory'))![1]),
      };
      say(`after ${total} jobs (master, worker, worker): ${JSON.stringify(usage)}`);
      return usage;
    }

    const before = await runUpTo(WARM_UP);
    const after = await runUpTo(JOBS);
    expect(after).toMatchObject({ redisKeys: before.redisKeys, redisRecords: RETAINED });
    expect(after.redisBytes - before.redisBytes).toBeLessThan(ALLOWED_GROWTH_BYTES);
    after.servers.forEach(({ live, processes, descriptors }, i) => {
      expect(before.servers[i]).toMatchObject({ processes, descriptors });
      expect(live - before.servers[i].live).toBeLessThan(ALLOWED_GROWTH_BYTES);
    });
  },
  2 * HOURS,
);
