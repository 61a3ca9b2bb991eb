import { JobError } from '../../../shared/errors';
import type { BlobStore } from '../../../shared/store/blob-store';
import { snapshotFolder, summaryBlob, type Snapshot } from '../../../shared/store/graph-register';
import { laidOutAnew, type GraphPart } from '../../engine/graphs/lay-out';
import type { IndexedPartition } from '../../engine/partition/indexed';
import { sum } from '../../exchange/exchange';
import { LazyGraph } from '../../operators/graph';
import type { Runtime } from '../../operators/runtime';
import { countEdges, startOf } from '../../storage/blocks';
import type { Edges } from '../../storage/edges';
import type { Vertices } from '../../storage/vertices';
import { Blobs } from '../checkpoint/blobs';
import { storePart } from '../checkpoint/parts';
import type { TaskOrder } from '../task-order';
import { SNAPSHOT_VERSION } from './format';

/** Writes the job's result as a snapshot, which the master names if the job succeeds. Returns the job's one row. */
export async function saveGraph(
  runtime: Runtime,
  graph: unknown,
  name: string,
  store: BlobStore,
  { job, epoch }: TaskOrder,
): Promise<unknown> {
  if (!(graph instanceof LazyGraph))
    throw new JobError(`only a graph can be saved as "${name}", and the job returned something else`);
  const { undirected } = graph;
  const folder = snapshotFolder(job);
  // Not a recorded action: each epoch writes a snapshot of its own, and that of the last one counts.
  const [snapshot] = await runtime.finalAction(
    [graph.vertexStage, graph.edgeStage],
    async (partition, ...parts) => {
      const { index, vertices, edges } = await withoutGaps(runtime, partition, ...parts);
      const blobs = new Blobs(store, folder, `${epoch}-${partition.number}`);
      const draft = blobs.draft();
      const manifest = draft.add({
        version: SNAPSHOT_VERSION,
        index: storePart({ ...index, undirected }, draft),
        vertices: storePart({ values: vertices.values }, draft),
        edges: storePart({ ...edges, index: undefined }, draft),
      });
      const shares = await partition.share({
        ...{
          manifest,
          bytes: await blobs.write(draft),
          vertices: index.ids.length,
          isWeighted: edges.attrs !== undefined,
        },
        edges: undirected
          ? (countEdges(edges.topology.blocks) + countLoops(edges)) / 2
          : countEdges(edges.topology.blocks),
      });
      const total = (figure: 'vertices' | 'edges' | 'bytes'): number =>
        Math.round(sum(shares.map((share) => share[figure])));
      const summary: Snapshot = {
        ...{ id: job, manifests: shares.map((share) => share.manifest), undirected, idType: graph.idType },
        ...{ vertices: total('vertices'), edges: total('edges'), bytes: total('bytes') },
        weighted: shares.some(({ isWeighted }) => isWeighted),
      };
      if (partition.number === 0)
        await store.put(folder, summaryBlob(epoch), [Buffer.from(JSON.stringify(summary))]);
      return summary;
    },
    false,
  );
  return graph.parallelize([{ name, vertices: snapshot.vertices, edges: snapshot.edges }]);
}

/** A job's input has every vertex of its index, so those that were removed must go from there too. */
async function withoutGaps(
  runtime: Runtime,
  partition: IndexedPartition,
  vertices: Vertices,
  edges: Edges,
): Promise<GraphPart> {
  const own = { index: partition.index, vertices, edges };
  const hasGaps = (await partition.share(vertices.present?.includes(0))).includes(true);
  return hasGaps
    ? laidOutAnew(partition, [async () => own], edges.topology.strategy, runtime.roomBytes)
    : own;
}

function countLoops({ topology }: Edges): number {
  let loops = 0;
  for (const stored of topology.blocks) {
    const block = stored.get();
    block.rows.forEach((row, i) => {
      for (let edge = startOf(block, i); edge < block.ends[i]; edge++)
        if (block.neighbors[edge] === row) loops++;
    });
  }
  return loops;
}
