import { atMost, duration } from '../page/figures';
import { path } from '../setup/graphs';
import { fullSupersteps, runSuperstep } from '../systems/superstep';
import { mean, median, repeat } from '../systems/work';
import { sized, type Section } from './section';

export const latency: Section<{ graph: string; superstepMs: number[] }[]> = {
  name: 'latency',
  method:
    'Shortest paths along a path, where one vertex is active at a time: the mean of 3,000 supersteps, ' +
    'median of three runs.',

  async run() {
    const graphs = [path(sized(10_000, 100)), path(sized(1_000_000, 10_000))];
    const rows = graphs.map(({ name }) => ({ graph: name, superstepMs: [] as number[] }));
    await repeat(sized(3, 1), async () => {
      for (const [row, graph] of graphs.entries()) {
        const run = await runSuperstep({ name: 'sssp', graph, iterations: sized(3001, 50) });
        rows[row].superstepMs.push(mean(fullSupersteps(run).map(({ ms }) => ms)));
      }
    });
    return rows;
  },

  table: (rows) => [
    ['Graph', 'A superstep'],
    ...rows.map(({ graph, superstepMs }) => [graph, duration(median(superstepMs))]),
  ],

  targets(rows) {
    const [small, large] = rows.map(({ superstepMs }) => median(superstepMs));
    return [
      atMost('A superstep with one active vertex: about 1 ms', small, 1.5, ' ms'),
      atMost('The same on a graph 100 times larger: no slower, noise aside', large / small, 1.1, '×'),
    ];
  },
};
