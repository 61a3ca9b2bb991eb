import { atMost, fasterThan, noSlowerThan, PAIR_HEADER, pairRow, size } from '../page/figures';
import { say } from '../setup/cache';
import { rmat } from '../setup/graphs';
import { measurePeer, type Comparison } from '../systems/compare';
import { DUCKDB, GRAPHFRAMES, SPARK, type Limits, type Peer } from '../systems/peer';
import { runSuperstep, type Run } from '../systems/superstep';
import { ratio, repeat, titleOf, type Work } from '../systems/work';
import { sized, type Section } from './section';

interface Row extends Comparison {
  loadMs: number[];
  workerBytes: number;
}

const LIMITS: Limits = { limitMs: 90_000, runs: sized(3, 1), enoughMs: 10_000 };

export const pipelines: Section<Row[]> = {
  name: 'pipelines',
  method:
    '`reduceByKey` counts the edges of each source. Every system starts with the edges in memory, and its clock ' +
    'stops before the counts are sorted or written. `contract` groups the vertices by id modulo 1,000, and is ' +
    'compared with the load in the same runs. Cycles are the matches of `(a)-[]->(b); (b)-[]->(c); (c)-[]->(a)`, ' +
    'loops and parallel edges included. Another system is stopped after 90 seconds, and gets no further run once ' +
    'its runs add up to ten.',

  async run() {
    const large = rmat(sized(20, 11));
    return [
      await measure({ name: 'reduceByKey', graph: large }, [DUCKDB, SPARK], reducingMs),
      await measure({ name: 'contract', graph: large }, []),
      await measure({ name: 'cycles', graph: rmat(sized(16, 8)) }, [DUCKDB, GRAPHFRAMES]),
    ];
  },

  table: ([reducing, contracting, cycles]) => {
    const row = (of: Row, other: string, outcome = of.outcomes[other as Peer['name']]!): string[] => [
      ...pairRow(of, other, outcome),
      size(of.workerBytes),
    ];
    return [
      [...PAIR_HEADER, "A worker's peak"],
      row(reducing, 'DuckDB'),
      row(reducing, 'Spark'),
      row(contracting, 'its own load', { ms: contracting.loadMs, peakBytes: [] }),
      row(cycles, 'DuckDB'),
      row(cycles, 'GraphFrames'),
    ];
  },

  targets: ([reducing, contracting, cycles]) => [
    noSlowerThan('DuckDB', 5, reducing, 'Compute time'),
    fasterThan('Spark', 5, reducing, 'Compute time'),
    atMost(
      `Against loading the graph: ${contracting.title}; ${contracting.graph}`,
      ratio(contracting.outcomes.Superstep.ms, contracting.loadMs),
      1,
      '×',
    ),
    fasterThan('DuckDB', 1, cycles, 'Compute time'),
    fasterThan('GraphFrames', 10, cycles, 'Compute time'),
    atMost(`Memory of a worker: ${cycles.title}; ${cycles.graph}`, cycles.workerBytes / 2 ** 30, 1, ' GiB'),
  ],
};

/** Read off the job's own clock. Each thread prints a line, and the slowest counts. */
function reducingMs({ printed }: Run): number {
  const times = [...printed.matchAll(/reduced in ([\d.]+) ms/g)].map(([, ms]) => Number(ms));
  if (times.length === 0) throw new Error(`the job printed no time: ${printed}`);
  return Math.max(...times);
}

async function measure(work: Work, peers: Peer[], timeOf = (run: Run) => run.report.computeMs): Promise<Row> {
  say(`${titleOf(work)} on ${work.graph.name}`);
  const runs = await repeat(LIMITS.runs, () => runSuperstep(work));
  const outcomes: Row['outcomes'] = {
    Superstep: { ms: runs.map(timeOf), peakBytes: runs.map((run) => run.peakBytes) },
  };
  for (const peer of peers) outcomes[peer.name] = await measurePeer('compute', peer, work, LIMITS);
  return {
    ...{ work: work.name, title: titleOf(work), graph: work.graph.name, outcomes },
    loadMs: runs.map((run) => run.report.loadMs),
    workerBytes: Math.max(...runs.map((run) => run.largestProcessBytes)),
  };
}
