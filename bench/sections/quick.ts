import { atMost, duration, figure } from '../page/figures';
import { path, rmat } from '../setup/graphs';
import { CPP, timeCompute } from '../systems/peer';
import { fullSupersteps, runSuperstep } from '../systems/superstep';
import { mean, median, repeat, type Work } from '../systems/work';
import { sized, type Section } from './section';

const ITERATIONS = 20;

interface Data {
  graph: string;
  iterationMs: Record<'native' | 'first' | 'third', number[]>;
  tinyRunMs: number[];
}

export const quick: Section<Data> = {
  name: 'quick',
  method:
    'PageRank is a job file written on the public API (`bench/jobs/pagerank.ts`); in the second row the job runs ' +
    'wcc and bfs before it. An iteration is the mean of supersteps 1 to 19, with the exchange and the barrier. ' +
    'The C++ loop pulls 64-bit floats on two threads, with vertices numbered by degree. Medians of three ' +
    'rounds, in each of which all three run.',

  async run() {
    const work: Work = { name: 'pagerank', graph: rmat(sized(20, 10)), iterations: ITERATIONS };
    const iterationOf = async (job: string) =>
      mean(fullSupersteps(await runSuperstep(work, { job })).map(({ ms }) => ms));
    const iterationMs: Data['iterationMs'] = { native: [], first: [], third: [] };
    await repeat(sized(3, 1), async () => {
      const { ms } = await timeCompute(CPP, work, { limitMs: 60_000, runs: 3, enoughMs: Infinity });
      iterationMs.native.push(median(ms) / ITERATIONS);
      iterationMs.first.push(await iterationOf('pagerank'));
      iterationMs.third.push(await iterationOf('pagerank-third'));
    });
    const tinyRuns = await repeat(sized(5, 1), () => runSuperstep({ name: 'sssp', graph: path(6) }));
    return { graph: work.graph.name, iterationMs, tinyRunMs: tinyRuns.map(({ wallMs }) => wallMs) };
  },

  table({ graph, iterationMs: { native, first, third }, tinyRunMs }) {
    const row = (name: string, ms: number[]) => [name, duration(median(ms)), `${figure(ratio(ms, native))}×`];
    return [
      ['What', 'Time', '÷ C++'],
      row(`A PageRank iteration on ${graph}`, first),
      row("The same as the job's third Pregel run", third),
      row('The C++ loop', native),
      ['sssp on six vertices, from start to exit', duration(median(tinyRunMs)), '–'],
    ];
  },

  targets: ({ iterationMs: { native, first, third }, tinyRunMs }) => [
    atMost("A PageRank iteration as a user's job, against C++", ratio(first, native), 2.5, '×'),
    atMost("The same as the job's third Pregel run", ratio(third, native), 2.5, '×'),
    atMost('A local run on a tiny graph: about a second', median(tinyRunMs) / 1000, 1.5, ' s'),
  ],
};

function ratio(ms: number[], nativeMs: number[]): number {
  return median(ms) / median(nativeMs);
}
