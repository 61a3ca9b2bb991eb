import { PARTITION_STRATEGIES, type PartitionStrategy } from '../../shared/api/graph';
import { defaultStrategy } from '../../worker/partition/placement';
import { figure, size } from '../page/figures';
import { say } from '../setup/cache';
import { rmat } from '../setup/graphs';
import { fullSupersteps, runSuperstep } from '../systems/superstep';
import { mean, type Work } from '../systems/work';
import { sized, type Section } from './section';

interface Placement {
  strategy: PartitionStrategy;
  partitions: number;
  mirrorsPerVertex: number;
  superstepBytes: number;
}

export const partitioning: Section<{ graph: string; edges: number; placements: Placement[] }> = {
  name: 'partitioning',
  method:
    'Bytes that all workers send in one PageRank superstep, and mirrors for each vertex, from the reports of real ' +
    'runs with one worker process for each partition. The default is in bold. These are counts, so they are ' +
    'the same on any machine.',

  async run() {
    const work: Work = { name: 'pagerank', graph: rmat(sized(18, 10)), iterations: 3 };
    const placements: Placement[] = [];
    let edges = 0;
    for (const partitions of sized([4, 16, 64], [4])) {
      for (const strategy of PARTITION_STRATEGIES) {
        say(`${strategy}, ${partitions} partitions`);
        const options = ['--partition-strategy', strategy];
        const run = await runSuperstep(work, { workers: partitions, options });
        const superstepBytes = mean(fullSupersteps(run).map(({ bytesSent }) => bytesSent));
        placements.push({
          strategy,
          partitions,
          mirrorsPerVertex: run.report.mirrorsPerVertex,
          superstepBytes,
        });
        edges = run.report.edges;
      }
    }
    return { graph: work.graph.name, edges, placements };
  },

  table({ graph, placements }) {
    const counts = [...new Set(placements.map(({ partitions }) => partitions))];
    const cell = ({ strategy, partitions, superstepBytes, mirrorsPerVertex }: Placement): string => {
      const text = `${size(superstepBytes)}, ${figure(mirrorsPerVertex)} mirrors`;
      return strategy === defaultStrategy(partitions) ? `**${text}**` : text;
    };
    return [
      [graph, ...counts.map((count) => `${count} partitions`)],
      ...PARTITION_STRATEGIES.map((name) => [
        `\`${name}\``,
        ...placements.filter(({ strategy }) => strategy === name).map(cell),
      ]),
    ];
  },

  targets: () => [],
};
