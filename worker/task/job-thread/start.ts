import type { PartitionStrategy } from '../../../shared/api/graph';
import type { JobSpec__Output } from '../../../shared/rpc/generated/superstep/v1/JobSpec';
import type { BlobStore } from '../../../shared/store/blob-store';
import { sum } from '../../exchange/exchange';
import type { Start, Surroundings } from '../../operators/runtime';
import { openInput } from '../../../input/open';
import { loadPartition } from '../../engine/load/load';
import { defaultStrategy } from '../../engine/partition/placement';
import type { TaskOrder } from '../task-order';
import { weightPlanOf } from './weights';

/** Loads the graph, for an epoch that has no checkpoint to start from. */
export async function startFromInput(
  { exchange, master }: Surroundings,
  spec: JobSpec__Output,
  store: BlobStore,
  { locations }: TaskOrder,
): Promise<Start> {
  const { partitions } = exchange;
  const [{ number: first, count }] = partitions;
  const weights = weightPlanOf(spec);
  const input = await openInput(spec.input!, { locations, store }, weights.use);
  await master.arrive({ opened: { inputFingerprint: input.fingerprint } });

  let bytesRead = 0;
  const shareBytes = Math.round((input.totalBytes * partitions.length) / count);
  const options = {
    forceStrings: spec.input!.idType === 'string',
    strategy: (spec.partitionStrategy as PartitionStrategy) || defaultStrategy(count),
    onBytes: (bytes: number) =>
      master.progress('loading', Math.min((bytesRead += bytes), shareBytes), shareBytes),
  };
  const loaded = await Promise.all(partitions.map((partition) => loadPartition(partition, input, options)));
  if (first === 0) {
    master.note(
      'info',
      `${input.description}; ids are ${loaded[0].index.idKind === 'number' ? 'numbers' : 'strings'}`,
    );
    if (input.weighted && weights.ifWeighted) master.note(...weights.ifWeighted);
    for (const warning of loaded[0].warnings) master.note('warning', warning);
  }

  const vertices = sum(loaded.map(({ index }) => index.ids.length));
  const slots = sum(loaded.map(({ edges }) => edges.topology.ids.length));
  const edges = first === 0 ? loaded[0].edgeCount : 0;
  await master.arrive({ loaded: { vertices, edges, mirrors: slots - vertices } });
  const stages = (['index', 'vertices', 'edges'] as const).map((name) => loaded.map((part) => part[name]));
  return { stages: new Map(stages.entries()) };
}
