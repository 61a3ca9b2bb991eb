import { atLeast, atMost, duration, figure } from '../page/figures';
import { path } from '../setup/graphs';
import { release, type Command } from '../setup/tools';
import { meanSuperstepMs, runSuperstep, SUPERSTEP } from '../systems/superstep';
import { inTurns, median, ratio } from '../systems/work';
import { sized, type Section } from './section';

type Times = Record<'now' | 'release', number[]>;

interface Data {
  builtinRunMs: Times;
  jobFileRunMs: Times;
  superstepMs: Times & { larger: number[] };
}

/** Where this is set, every Node process spends about 50 ms on certificates before it runs any code. */
const NO_EXTRA_CERTIFICATES = { NODE_EXTRA_CA_CERTS: undefined };

export const latency: Section<Data> = {
  name: 'latency',
  method:
    'Shortest paths along a path, where one vertex is active at a time. Today and release c96cf94 take turns, each ' +
    'with its defaults. A run is timed from start to exit, without `NODE_EXTRA_CA_CERTS`, and is the median of nine. ' +
    "A superstep is the mean of 3,000 in a user's job, and the median of three runs.",

  async run() {
    const released = release();
    const tinyRuns = (job?: string): Promise<Times> => {
      const run = (command: Command) => async () =>
        (await runSuperstep({ name: 'sssp', graph: path(3) }, { command, job, env: NO_EXTRA_CERTIFICATES }))
          .wallMs;
      return inTurns(sized(9, 1), { now: run(SUPERSTEP), release: run(released) });
    };
    const superstep = (vertices: number, command: Command) => async () =>
      meanSuperstepMs(
        await runSuperstep({ name: 'sssp', graph: path(vertices), iterations: sized(3001, 50) }, { command }),
      );
    const vertices = sized(10_000, 100);
    return {
      builtinRunMs: await tinyRuns(),
      jobFileRunMs: await tinyRuns('shortest-paths'),
      superstepMs: await inTurns(sized(3, 1), {
        now: superstep(vertices, SUPERSTEP),
        release: superstep(vertices, released),
        larger: superstep(100 * vertices, SUPERSTEP),
      }),
    };
  },

  table({ builtinRunMs, jobFileRunMs, superstepMs }) {
    const row = (what: string, { now, release }: Times) => [
      ...[what, duration(median(now)), duration(median(release))],
      `${figure(ratio(release, now))}×`,
    ];
    return [
      ['What', 'Today', 'The release', 'Faster by'],
      row('A run on three vertices: a built-in', builtinRunMs),
      row('A run on three vertices: a job file', jobFileRunMs),
      row('A superstep on a path of 10,000', superstepMs),
      ['A superstep on a path of 1,000,000', duration(median(superstepMs.larger)), '–', '–'],
    ];
  },

  targets({ builtinRunMs, superstepMs }) {
    const speedUp = ({ now, release }: Times): number => ratio(release, now);
    return [
      atLeast('A run on three vertices, against the release', speedUp(builtinRunMs), 3, '× faster'),
      atLeast(
        'A superstep with one active vertex, against the release',
        speedUp(superstepMs),
        10,
        '× faster',
      ),
      atMost(
        'That superstep on a graph 100 times larger: no slower, noise aside',
        ratio(superstepMs.larger, superstepMs.now),
        1.1,
        '×',
      ),
    ];
  },
};
