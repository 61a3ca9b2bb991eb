import { statfsSync } from 'node:fs';
import { atLeast, atMost, duration, figure, size } from '../page/figures';
import { CACHE } from '../setup/cache';
import { pairs, rmat, tenthOfRmat } from '../setup/graphs';
import { runSuperstep, type Run } from '../systems/superstep';
import { inTurns, median, ratio, titleOf, type Work } from '../systems/work';
import { sized, type Section } from './section';

/** The lists hold one figure for each run. */
interface Runs {
  work: string;
  graph: string;
  vertices: number;
  edges: number;
  computeMs: number[];
  wallMs: number[];
  peakBytes: number[];
}

function summary(work: Work, runs: Run[], title = titleOf(work)): Runs {
  const { vertices, edges } = runs[0].report;
  return {
    ...{ work: title, graph: work.graph.name, vertices, edges },
    computeMs: runs.map(({ report }) => report.computeMs),
    wallMs: runs.map(({ wallMs }) => wallMs),
    peakBytes: runs.map(({ peakBytes }) => peakBytes),
  };
}

const bytesPerEdge = (runs: Runs): number => median(runs.peakBytes) / runs.edges;

function tableOf(rows: Runs[]): string[][] {
  return [
    ['Work', 'Graph', 'Vertices', 'Edges', 'Compute', 'File to results', 'Memory', 'Bytes an edge'],
    ...rows.map((runs) => [
      ...[runs.work, runs.graph],
      ...[runs.vertices, runs.edges].map((count) => count.toLocaleString('en-US')),
      ...[runs.computeMs, runs.wallMs].map((ms) => duration(median(ms))),
      ...[size(median(runs.peakBytes)), figure(bytesPerEdge(runs))],
    ]),
  ];
}

const GIB = 2 ** 30;
const PAGERANK = { name: 'pagerank', iterations: 20 } as const;

export const scaling: Section<{ tenth: Runs; large: Runs; oneThread: Runs }> = {
  name: 'scaling',
  method: '20 iterations on one worker. Medians of three rounds, in each of which all three run.',

  async run() {
    const scale = sized(22, 12);
    const tenth = { ...PAGERANK, graph: tenthOfRmat(scale) };
    const large = { ...PAGERANK, graph: rmat(scale) };
    const on = (threads: number, work: Work) => () =>
      runSuperstep(work, { options: ['--threads', String(threads)] });
    const runs = await inTurns(sized(3, 1), {
      tenth: on(2, tenth),
      large: on(2, large),
      oneThread: on(1, large),
    });
    return {
      tenth: summary(tenth, runs.tenth, 'pagerank, 2 threads'),
      large: summary(large, runs.large, 'pagerank, 2 threads'),
      oneThread: summary(large, runs.oneThread, 'pagerank, 1 thread'),
    };
  },

  table: ({ tenth, large, oneThread }) => tableOf([tenth, large, oneThread]),

  targets: ({ tenth, large, oneThread }) => [
    atLeast(
      `Two threads against one: PageRank compute time; ${large.graph}`,
      ratio(oneThread.computeMs, large.computeMs),
      1.6,
      '× faster',
    ),
    atMost(
      `Peak memory over all processes, load included; ${large.graph}`,
      bytesPerEdge(large),
      16,
      ' bytes an edge',
    ),
    atMost('Ten times the edges: compute time', ratio(large.computeMs, tenth.computeMs), 15, '×'),
    atMost('Ten times the edges: file to results', ratio(large.wallMs, tenth.wallMs), 15, '×'),
    atMost('Ten times the edges: memory', ratio(large.peakBytes, tenth.peakBytes), 11, '×'),
  ],
};

export const largest: Section<Runs[]> = {
  name: 'largest',
  method: 'One run each. The second graph has more vertices than the 2^24 that a JavaScript `Map` can hold.',
  async run() {
    const runOnce = async (work: Work) => summary(work, [await runSuperstep(work)]);
    return [
      await runOnce({ ...PAGERANK, graph: rmat(sized(24, 10)) }),
      await runOnce({ name: 'wcc', graph: pairs(sized(8_500_000, 1000)) }),
    ];
  },
  table: tableOf,
  // A run that fails or gives a wrong answer is never saved.
  targets: (rows) =>
    rows.map(({ graph, vertices, edges, wallMs }) => ({
      what: `${graph}: ${figure(vertices / 1e6)} million vertices, ${figure(edges / 1e6)} million edges`,
      goal: 'finishes',
      measured: duration(median(wallMs)),
      met: true,
    })),
};

const BILLION_BUDGET = '11GiB';

export const billion: Section<Runs[]> = {
  name: 'billion',
  method: `One run each, with \`--memory-budget ${BILLION_BUDGET}\`. The text file takes 18 GiB of disk.`,
  async run() {
    checkFreeDisk(sized(40 * GIB, 0));
    const graph = rmat(sized(26, 10));
    const settings = { options: ['--memory-budget', BILLION_BUDGET], limitSeconds: 3600 };
    const runOnce = async (work: Work) => summary(work, [await runSuperstep(work, settings)]);
    return [await runOnce({ ...PAGERANK, graph }), await runOnce({ name: 'wcc', graph })];
  },
  table: tableOf,
  targets: (rows) =>
    rows.map(({ work, graph, peakBytes }) =>
      atMost(`Peak memory over all processes: ${work}; ${graph}`, median(peakBytes) / GIB, 12, ' GiB'),
    ),
};

function checkFreeDisk(neededBytes: number): void {
  const { bavail, bsize } = statfsSync(CACHE);
  if (bavail * bsize < neededBytes) throw new Error(`it needs ${size(neededBytes)} of free disk in ${CACHE}`);
}
