import type { PartitionStrategy } from '../../../shared/api/graph';
import { ClusterError, InputError } from '../../../shared/errors';
import { DamagedBlobError, type BlobStore } from '../../../shared/store/blob-store';
import { snapshotFolder, type Snapshot } from '../../../shared/store/graph-register';
import { laidOutAnew, type GraphPart } from '../../engine/graphs/lay-out';
import { defaultStrategy } from '../../engine/partition/placement';
import type { Partition } from '../../exchange/exchange';
import { Blobs } from '../checkpoint/blobs';
import { openPart } from '../checkpoint/parts';
import { SNAPSHOT_VERSION, type SnapshotManifest } from './format';

export interface Opening {
  name: string;
  snapshot: Snapshot;
  store: Pick<BlobStore, 'get' | 'put'>;
  /** Default: as it is stored. */
  strategy?: PartitionStrategy;
  roomBytes: number;
}

/** With as many partitions as were stored, the blocks are used as they are read. */
export async function openSnapshot(partition: Partition, opening: Opening): Promise<GraphPart> {
  const { snapshot, strategy, roomBytes } = opening;
  const { manifests } = snapshot;
  let readers = manifests
    .filter((_, i) => i % partition.count === partition.number)
    .map((name) => () => readPart(name, opening));
  if (manifests.length === partition.count) {
    const own = await readers[0]();
    if (!strategy || strategy === own.edges.topology.strategy) return own;
    readers = [async () => own];
  }
  return laidOutAnew(partition, readers, strategy ?? defaultStrategy(partition.count), roomBytes);
}

async function readPart(manifestName: string, { name, snapshot, store }: Opening): Promise<GraphPart> {
  const blobs = new Blobs(store, snapshotFolder(snapshot.id), '');
  try {
    const { version, ...stored } = await blobs.read<SnapshotManifest>(manifestName);
    if (version !== SNAPSHOT_VERSION)
      throw new ClusterError(
        `the graph "${name}" was stored in format ${version}, which this release cannot read: upgrade it`,
      );
    const read = blobs.reader();
    const [index, vertices, edges] = await Promise.all(
      [stored.index, stored.vertices, stored.edges].map((part) => openPart(part, read)),
    );
    return { index, vertices, edges } as GraphPart;
  } catch (error) {
    // Starting again, as for a damaged checkpoint, would not help.
    if (!(error instanceof DamagedBlobError)) throw error;
    throw new InputError(`the graph "${name}" is damaged (${error.message}); load it again with --replace`);
  }
}
