import { atMost, duration, figure, size } from '../page/figures';
import { rmat } from '../setup/graphs';
import { freePort, startRedis } from '../setup/redis';
import { runSuperstep } from '../systems/superstep';
import { inTurns, median, ratio, type Work } from '../systems/work';
import { sized, type Section } from './section';

interface Data {
  graph: string;
  edges: number;
  withMs: number[];
  withoutMs: number[];
  checkpoints: { ms: number; bytes: number }[];
  redisPeakBytes: number;
}

const ITERATIONS = sized(1200, 20);

export const checkpoints: Section<Data> = {
  name: 'checkpoints',
  method:
    `${ITERATIONS} PageRank iterations, since a short job takes no checkpoint. Timed from start to exit, with Redis on the same two cores. Medians of three rounds, in ` +
    'each of which both run.',

  async run() {
    const work: Work = { name: 'pagerank', graph: rmat(sized(20, 10)), iterations: ITERATIONS };
    const port = await freePort();
    const redis = await startRedis(['--bind', '127.0.0.1', '--port', String(port)]);
    try {
      const toRedis = ['--redis', `redis://127.0.0.1:${port}`];
      const every = (supersteps: number) => ['--checkpoint-every', String(supersteps)];
      const runs = await inTurns(sized(3, 1), {
        with: () => runSuperstep(work, { options: [...toRedis, ...sized([], every(5))] }),
        without: () => runSuperstep(work, { options: [...toRedis, ...every(ITERATIONS + 1)] }),
      });
      const [{ report }] = runs.with;
      if (report.checkpoints.length === 0) throw new Error('the run took no checkpoint: make it longer');
      return {
        graph: work.graph.name,
        edges: report.edges,
        withMs: runs.with.map(({ wallMs }) => wallMs),
        withoutMs: runs.without.map(({ wallMs }) => wallMs),
        checkpoints: report.checkpoints.map(({ ms, bytes }) => ({ ms, bytes })),
        redisPeakBytes: redis.peakBytes,
      };
    } finally {
      await redis.stop();
    }
  },

  table: (data) => [
    ['Graph', 'Without checkpoints', 'With the default ones', 'Slowdown', 'Checkpoints', "Redis's peak"],
    [
      data.graph,
      ...[data.withoutMs, data.withMs].map((ms) => duration(median(ms))),
      `${figure(slowdownPercent(data))}%`,
      figure(data.checkpoints.length),
      size(data.redisPeakBytes),
    ],
  ],

  targets: (data) => [
    atMost("Default checkpoints to Redis: the whole run's slowdown", slowdownPercent(data), 10, '%'),
  ],
};

function slowdownPercent({ withMs, withoutMs }: Data): number {
  return 100 * (ratio(withMs, withoutMs) - 1);
}
