import { defaultStrategy } from '../../worker/engine/partition/placement';
import { checkpoints } from '../sections/checkpoints';
import { partitioning } from '../sections/partitioning';
import { scaling } from '../sections/scaling';
import { saved } from '../sections/section';
import { median } from '../systems/work';
import { size } from './figures';

const CLUSTERS = [
  { name: '1 billion', edges: 1e9, workers: 16 },
  { name: '10 billion', edges: 1e10, workers: 64 },
];

/** Scales what PageRank was measured to need for each edge. Undefined until those sections are recorded. */
export function projectionTable(): string[][] | undefined {
  const [memory, counts, redis] = [saved(scaling)?.data, saved(partitioning)?.data, saved(checkpoints)?.data];
  if (!memory || !counts || !redis) return undefined;
  const memoryPerEdge = median(memory.large.peakBytes) / memory.large.edges;
  const rows = CLUSTERS.flatMap(({ name, edges, workers }) => {
    const count = counts.placements.find(
      ({ partitions, strategy }) => partitions === workers && strategy === defaultStrategy(workers),
    );
    if (!count) return [];
    const bytesPerEdge = [memoryPerEdge / workers, count.superstepBytes / counts.edges / workers];
    const sizes = [...bytesPerEdge, redis.redisPeakBytes / redis.edges].map((bytes) => size(bytes * edges));
    return [[name, String(workers), ...sizes]];
  });
  return [['Edges', 'Workers', 'Memory of each', 'Sent by each in a superstep', 'Checkpoints'], ...rows];
}
