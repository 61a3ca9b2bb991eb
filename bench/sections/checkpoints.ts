import { atMost, duration, figure, size } from '../page/figures';
import { rmat } from '../setup/graphs';
import { freePort, startRedis } from '../setup/redis';
import { runSuperstep } from '../systems/superstep';
import { median, sum, type Work } from '../systems/work';
import { sized, type Section } from './section';

interface Data {
  graph: string;
  edges: number;
  computeMs: number;
  checkpoints: { ms: number; bytes: number }[];
  computeWithoutMs: number;
  redisPeakBytes: number;
}

const ITERATIONS = sized(1500, 20);

export const checkpoints: Section<Data> = {
  name: 'checkpoints',
  method:
    `${ITERATIONS} PageRank iterations, long enough for the default timing to take checkpoints, with Redis on the ` +
    'same two cores. Then the same without any. One run each.',

  async run() {
    const work: Work = { name: 'pagerank', graph: rmat(sized(20, 10)), iterations: ITERATIONS };
    const port = await freePort();
    const redis = await startRedis(['--bind', '127.0.0.1', '--port', String(port)]);
    try {
      const toRedis = ['--redis', `redis://127.0.0.1:${port}`];
      const every = (supersteps: number) => ['--checkpoint-every', String(supersteps)];
      const { report } = await runSuperstep(work, { options: [...toRedis, ...sized([], every(5))] });
      if (report.checkpoints.length === 0) throw new Error('the run took no checkpoint: make it longer');
      const without = await runSuperstep(work, { options: [...toRedis, ...every(ITERATIONS + 1)] });
      return {
        graph: work.graph.name,
        edges: report.edges,
        computeMs: report.computeMs,
        checkpoints: report.checkpoints.map(({ ms, bytes }) => ({ ms, bytes })),
        computeWithoutMs: without.report.computeMs,
        redisPeakBytes: redis.peakBytes,
      };
    } finally {
      await redis.stop();
    }
  },

  table(data) {
    const [first, ...later] = data.checkpoints;
    const cost = (some: Data['checkpoints']) =>
      `${duration(median(some.map(({ ms }) => ms)))}, ${size(median(some.map(({ bytes }) => bytes)))}`;
    return [
      [data.graph, 'Measured'],
      ['Compute time with default checkpoints', duration(data.computeMs)],
      ['Compute time with none', duration(data.computeWithoutMs)],
      ['Checkpoints taken', figure(data.checkpoints.length)],
      ['The first, which stores the edges too', cost([first])],
      ['A later one', later.length > 0 ? cost(later) : '–'],
      ["Redis's peak memory", size(data.redisPeakBytes)],
    ];
  },

  targets({ checkpoints, computeMs }) {
    const share = sum(checkpoints.map(({ ms }) => ms)) / computeMs;
    return [atMost('Time spent in default checkpoints to Redis, of compute time', 100 * share, 10, '%')];
  },
};
