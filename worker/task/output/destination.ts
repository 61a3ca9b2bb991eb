import type { Parts } from '../../../shared/results/parts';
import { encodeChunk, type ResultChunks } from '../../../shared/results/result-chunk';
import type { Shape } from '../../../shared/results/shape';
import type { Output__Output } from '../../../shared/rpc/generated/superstep/v1/Output';
import { resultFolder, type BlobStore } from '../../../shared/store/blob-store';
import type { TaskOrder } from '../task-order';
import { inChunks } from './chunks';

/** Where a result goes. What is written there outlives the epoch. */
export interface Destination {
  /** Writes one partition's rows, which come in batches of any size, and returns the names they are under. */
  write(name: string, shape: Shape, batches: ResultChunks, onRows: (rows: number) => void): Promise<string[]>;
  /** Gets all names in row order, and returns the blobs that the master is to serve. */
  finish(names: string[], isFirstTask: boolean): Promise<string[]>;
  /** The job has failed for good. */
  abandon(): Promise<void>;
}

export async function openDestination(
  output: Output__Output | null,
  store: BlobStore,
  { job, locations }: TaskOrder,
): Promise<Destination> {
  if (!output?.location) return inStore(store, resultFolder(job));
  const { openParts } = await import('../../../shared/results/parts.js');
  return asParts(await openParts(output, { locations, job }));
}

function inStore(store: BlobStore, folder: string): Destination {
  return {
    async write(name, shape, batches, onRows) {
      const names: string[] = [];
      for await (const chunk of inChunks(shape, batches, onRows)) {
        names.push(`${name}-${names.length}`);
        await store.put(folder, names.at(-1)!, encodeChunk(chunk));
      }
      return names;
    },
    finish: async (names) => names,
    abandon: async () => {},
  };
}

function asParts(parts: Parts): Destination {
  return {
    async write(name, shape, batches, onRows) {
      await parts.write(name, shape, inChunks(shape, batches, onRows));
      return [name];
    },
    async finish(names, isFirstTask) {
      if (isFirstTask) await parts.commit(names);
      return [];
    },
    abandon: () => parts.discard(),
  };
}
