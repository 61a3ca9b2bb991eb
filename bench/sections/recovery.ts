import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import type { connect } from '../../index';
import { atMost, duration, figure } from '../page/figures';
import { withCluster } from '../setup/cluster';
import { rmat } from '../setup/graphs';
import { release, type Command } from '../setup/tools';
import { SUPERSTEP } from '../systems/superstep';
import { inTurns, median, ratio } from '../systems/work';
import { sized, type Section } from './section';

const CHECKPOINT_EVERY = 20;

export const recovery: Section<Record<'releaseMs' | 'todayMs', number[]>> = {
  name: 'recovery',
  method:
    'PageRank on R-MAT 20 with a master, Redis and two workers on this machine. One worker and its job processes get ' +
    'SIGKILL soon after a checkpoint, and the other takes over. The time runs until a client hears that the next ' +
    'superstep has ended. Medians of five rounds, in each of which release c96cf94 and this one run.',

  run() {
    const { path } = rmat(sized(20, 9));
    const old = release();
    return inTurns(sized(5, 1), {
      releaseMs: () => killToSuperstepMs(old, path),
      todayMs: () => killToSuperstepMs(SUPERSTEP, path),
    });
  },

  table: ({ releaseMs, todayMs }) => [
    ['Time', 'The release', 'Today', 'Today ÷ the release'],
    [
      'From a kill to the next superstep',
      duration(median(releaseMs)),
      duration(median(todayMs)),
      `${figure(ratio(todayMs, releaseMs))}×`,
    ],
  ],

  targets: ({ releaseMs, todayMs }) => [
    atMost('From a kill to the next superstep, against the release', ratio(todayMs, releaseMs), 0.5, '×'),
  ],
};

function killToSuperstepMs(command: Command, graph: string): Promise<number> {
  return withCluster(command, ['--data-dir', dirname(graph)], async ({ address, token, workers }) => {
    const client = await clientOf(command).connect(address, { token });
    try {
      const job = await client.submit({
        algorithm: 'pagerank',
        params: { iterations: 1_000_000 },
        edges: `data://${basename(graph)}`,
        workers: 2,
        checkpointEvery: CHECKPOINT_EVERY,
      });
      let killedAtMs: number | undefined;
      let isRecovering = false;
      for await (const event of job.events()) {
        isRecovering ||= event.type === 'recovery';
        if (isRecovering && killedAtMs === undefined)
          throw new Error('the run was disturbed before the kill');
        if (event.type !== 'superstep') continue;
        if (isRecovering) {
          const ms = performance.now() - killedAtMs!;
          await job.cancel();
          return ms;
        }
        if (event.superstep <= CHECKPOINT_EVERY || killedAtMs !== undefined) continue;
        killedAtMs = performance.now();
        workers[0].killWithChildren();
      }
      throw new Error(`the job ended early: ${(await job.status()).error?.message}`);
    } finally {
      await client.close();
    }
  });
}

/** The library that was built together with the command. */
function clientOf(command: Command): { connect: typeof connect } {
  const script = command.at(-1)!;
  return createRequire(script)(join(dirname(script), '..'));
}
