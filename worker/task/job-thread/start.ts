import type { PartitionStrategy } from '../../../shared/api/graph';
import type { JobSpec__Output } from '../../../shared/rpc/generated/superstep/v1/JobSpec';
import type { BlobStore } from '../../../shared/store/blob-store';
import { ClusterError } from '../../../shared/errors';
import { GraphRegister, type Snapshot } from '../../../shared/store/graph-register';
import { sum } from '../../exchange/exchange';
import { roomBytesOf, type Start, type Surroundings } from '../../operators/runtime';
import { openInput } from '../../../input/open';
import { loadPartition } from '../../engine/load/load';
import { defaultStrategy } from '../../engine/partition/placement';
import type { GraphPart } from '../../engine/graphs/lay-out';
import { cached, trimGraphCopies } from '../cache';
import { openSnapshot } from '../snapshot/open';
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
    forceStrings: input.stringIds ?? false,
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
  return startFrom({ master }, loaded, first === 0 ? loaded[0].edgeCount : 0);
}

/** The snapshot that had the graph's name when the job was submitted. */
export async function snapshotOf(graphStore: BlobStore, { job }: TaskOrder): Promise<Snapshot> {
  const hold = await new GraphRegister(graphStore).get('hold', job);
  if (!hold?.reads) throw new ClusterError('the store has lost the record of the graph that this job reads');
  return hold.reads;
}

/** The same for a named graph. */
export async function startFromGraph(
  surroundings: Surroundings,
  spec: JobSpec__Output,
  graphStore: BlobStore,
  order: TaskOrder,
): Promise<Start> {
  const { exchange, master } = surroundings;
  const name = spec.input!.graph!;
  const snapshot = await snapshotOf(graphStore, order);
  await master.arrive({ opened: { inputFingerprint: snapshot.id } });
  await trimGraphCopies(graphStore, order);
  const opening = {
    ...{
      name,
      snapshot,
      roomBytes: roomBytesOf(surroundings),
      strategy: (spec.partitionStrategy as PartitionStrategy) || undefined,
    },
    store: cached(graphStore, order),
  };
  const opened = await Promise.all(exchange.partitions.map((partition) => openSnapshot(partition, opening)));
  const isFirst = exchange.partitions[0].number === 0;
  if (isFirst) {
    master.note('info', `${describeGraph(name, snapshot)}; ids are ${snapshot.idType}s`);
    const { ifWeighted } = weightPlanOf(spec);
    if (snapshot.weighted && ifWeighted) master.note(...ifWeighted);
  }
  return startFrom(surroundings, opened, isFirst ? snapshot.edges : 0);
}

export function describeGraph(name: string, { weighted, undirected }: Snapshot): string {
  return `the graph ${name}: ${weighted ? 'weighted' : 'no weight'}, ${undirected ? 'undirected' : 'directed'}`;
}

async function startFrom(
  { master }: Pick<Surroundings, 'master'>,
  loaded: GraphPart[],
  edges: number,
): Promise<Start> {
  const vertices = sum(loaded.map(({ index }) => index.ids.length));
  const slots = sum(loaded.map(({ edges }) => edges.topology.ids.length));
  await master.arrive({ loaded: { vertices, edges, mirrors: slots - vertices } });
  const stages = (['index', 'vertices', 'edges'] as const).map((name) => loaded.map((part) => part[name]));
  return { stages: new Map(stages.entries()) };
}
