import { atLeast, atMost, duration, figure, size } from '../page/figures';
import { pairs, rmat, tenthOfRmat } from '../setup/graphs';
import { runSuperstep, type Run } from '../systems/superstep';
import { median, repeat, titleOf, type Work } from '../systems/work';
import { sized, type Section } from './section';

/** The lists hold one figure for each run. */
interface Runs {
  work: string;
  graph: string;
  workers: number;
  vertices: number;
  edges: number;
  computeMs: number[];
  wallMs: number[];
  peakBytes: number[];
}

/** The cases take turns, so that a slow spell of the machine does not fall on one of them alone. */
async function measure(cases: [work: Work, workers: number][], times: number): Promise<Runs[]> {
  const runsByCase = cases.map((): Run[] => []);
  await repeat(times, async () => {
    for (const [i, [work, workers]] of cases.entries()) {
      runsByCase[i].push(await runSuperstep(work, { workers }));
    }
  });
  return cases.map(([work, workers], i) => {
    const runs = runsByCase[i];
    const { vertices, edges } = runs[0].report;
    return {
      ...{ work: titleOf(work), graph: work.graph.name, workers, vertices, edges },
      computeMs: runs.map(({ report }) => report.computeMs),
      wallMs: runs.map(({ wallMs }) => wallMs),
      peakBytes: runs.map(({ peakBytes }) => peakBytes),
    };
  });
}

const bytesPerEdge = (runs: Runs): number => median(runs.peakBytes) / runs.edges;

function tableOf(rows: Runs[]): string[][] {
  return [
    [
      'Work',
      'Graph',
      'Vertices',
      'Edges',
      'Workers',
      'Compute',
      'File to results',
      'Memory',
      'Bytes an edge',
    ],
    ...rows.map((runs) => [
      ...[runs.work, runs.graph],
      ...[runs.vertices, runs.edges, runs.workers].map((count) => count.toLocaleString('en-US')),
      ...[runs.computeMs, runs.wallMs].map((ms) => duration(median(ms))),
      ...[size(median(runs.peakBytes)), figure(bytesPerEdge(runs))],
    ]),
  ];
}

const PAGERANK = { name: 'pagerank', iterations: 20 } as const;

export const scaling: Section<{ tenth: Runs; large: Runs; oneWorker: Runs }> = {
  name: 'scaling',
  method: 'Medians of three rounds, in each of which all three run.',

  async run() {
    const scale = sized(22, 12);
    const work = { ...PAGERANK, graph: rmat(scale) };
    const [tenth, large, oneWorker] = await measure(
      [
        [{ ...PAGERANK, graph: tenthOfRmat(scale) }, 2],
        [work, 2],
        [work, 1],
      ],
      sized(3, 1),
    );
    return { tenth, large, oneWorker };
  },

  table: ({ tenth, large, oneWorker }) => tableOf([tenth, large, oneWorker]),

  targets({ tenth, large, oneWorker }) {
    const ratio = (a: Runs, b: Runs, key: 'computeMs' | 'wallMs' | 'peakBytes') =>
      median(a[key]) / median(b[key]);
    return [
      atLeast(
        `2 workers against 1: PageRank compute time; ${large.graph}`,
        ratio(oneWorker, large, 'computeMs'),
        1.4,
        '×',
      ),
      atMost(
        `Peak memory over all processes, load included; ${large.graph}`,
        bytesPerEdge(large),
        32,
        ' bytes an edge',
      ),
      atMost('Ten times the edges: compute time', ratio(large, tenth, 'computeMs'), 15, '×'),
      atMost('Ten times the edges: file to results', ratio(large, tenth, 'wallMs'), 15, '×'),
      atMost('Ten times the edges: memory', ratio(large, tenth, 'peakBytes'), 11, '×'),
    ];
  },
};

export const largest: Section<Runs[]> = {
  name: 'largest',
  method: 'One run each. The second graph has more vertices than the 2^24 that a JavaScript `Map` can hold.',
  run: () =>
    measure(
      [
        [{ ...PAGERANK, graph: rmat(sized(24, 10)) }, 2],
        [{ name: 'wcc', graph: pairs(sized(8_500_000, 1000)) }, 2],
      ],
      1,
    ),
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
