import { atMost, duration, figure } from '../page/figures';
import { rmat } from '../setup/graphs';
import { CPP, timeCompute } from '../systems/peer';
import { meanSuperstepMs, runSuperstep, type RunSettings } from '../systems/superstep';
import { inTurns, median, ratio, type Work } from '../systems/work';
import { sized, type Section } from './section';

const ITERATIONS = 20;

interface Data {
  graph: string;
  iterationMs: Record<'native' | 'first' | 'third' | 'twoWorkers' | 'records', number[]>;
}

export const quick: Section<Data> = {
  name: 'quick',
  method:
    'PageRank is a job file written on the public API (`bench/jobs/pagerank.ts`). For the second row the job runs ' +
    'wcc and bfs first, and for the fourth it ranks with two damping factors at once. An iteration is the mean of ' +
    'supersteps 1 to 19, with the exchange and the barrier. The C++ loop pulls 64-bit floats on two threads, with ' +
    'vertices numbered by degree. Medians of three rounds, in each of which all five run.',

  async run() {
    const work: Work = { name: 'pagerank', graph: rmat(sized(20, 10)), iterations: ITERATIONS };
    const iterationOf = async (settings: RunSettings, name = work.name) =>
      meanSuperstepMs(await runSuperstep({ ...work, name }, settings));
    const iterationMs = await inTurns(sized(3, 1), {
      async native() {
        const { ms } = await timeCompute(CPP, work, { limitMs: 60_000, runs: 3, enoughMs: Infinity });
        return median(ms) / ITERATIONS;
      },
      first: () => iterationOf({ job: 'pagerank' }),
      third: () => iterationOf({ job: 'pagerank-third' }),
      twoWorkers: () => iterationOf({ job: 'pagerank', workers: 2 }),
      records: () => iterationOf({ job: 'two-ranks' }, 'two-ranks'),
    });
    return { graph: work.graph.name, iterationMs };
  },

  table({ graph, iterationMs: { native, first, third, twoWorkers, records } }) {
    const row = (name: string, ms: number[]) => [name, duration(median(ms)), `${figure(ratio(ms, native))}×`];
    return [
      [`A PageRank iteration on ${graph}`, 'Time', '÷ C++'],
      row("A user's job", first),
      row("As the job's third Pregel run", third),
      row('On two workers over gRPC', twoWorkers),
      row('With records of two numbers', records),
      row('The C++ loop', native),
    ];
  },

  targets: ({ iterationMs: { native, first, third, twoWorkers, records } }) => [
    atMost("A PageRank iteration as a user's job, against C++", ratio(first, native), 1.5, '×'),
    atMost("The same as the job's third Pregel run", ratio(third, native), 1.5, '×'),
    atMost('The same on two workers over gRPC', ratio(twoWorkers, native), 2.5, '×'),
    atMost('Records of two numbers, against one number', ratio(records, first), 2.5, '×'),
  ],
};
