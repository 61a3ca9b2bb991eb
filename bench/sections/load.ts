import { atMost, duration, figure } from '../page/figures';
import { rmat } from '../setup/graphs';
import { LIMITS, measurePeer } from '../systems/compare';
import { DUCKDB } from '../systems/peer';
import { runSuperstep } from '../systems/superstep';
import { inTurns, median, ratio, type Work } from '../systems/work';
import { sized, type Section } from './section';

interface Row {
  graph: string;
  superstepMs: number[];
  duckdbMs: number[];
}

export const load: Section<Row[]> = {
  name: 'load',
  method:
    "Superstep's time is the report's `loadMs`. DuckDB reads the file into a table of two integer columns; for " +
    'text ids it reads the text, numbers the distinct ids and joins the numbers to the edges. Each then gives ' +
    'every degree, which is checked but not timed. Medians of three rounds, in each of which both run.',

  async run() {
    const rows = [];
    for (const form of ['plain', 'text'] as const) {
      const work: Work = { name: 'load', graph: rmat(sized(20, 9), form) };
      const times = await inTurns(sized(3, 1), {
        superstepMs: async () => (await runSuperstep(work)).report.loadMs,
        duckdbMs: async () => median((await measurePeer('compute', DUCKDB, work, { ...LIMITS, runs: 1 })).ms),
      });
      rows.push({ graph: work.graph.name, ...times });
    }
    return rows;
  },

  table: (rows) => [
    ['Graph', 'Superstep', 'DuckDB', 'Superstep ÷ DuckDB'],
    ...rows.map(({ graph, superstepMs, duckdbMs }) => [
      ...[graph, duration(median(superstepMs)), duration(median(duckdbMs))],
      `${figure(ratio(superstepMs, duckdbMs))}×`,
    ]),
  ],

  targets: ([numbers, text]) => [
    atMost('Load, against DuckDB reading the file', ratio(numbers.superstepMs, numbers.duckdbMs), 2, '×'),
    atMost(
      'Load with text ids, against DuckDB reading and numbering them',
      ratio(text.superstepMs, text.duckdbMs),
      0.8,
      '×',
    ),
  ],
};
