import { isTypedFormat, resultFormat } from '../../../shared/results/formats';
import type { Parts } from '../../../shared/results/parts';
import { encodeChunk, type ResultChunks } from '../../../shared/results/result-chunk';
import type { Shape } from '../../../shared/results/shape';
import type { Output__Output } from '../../../shared/rpc/generated/superstep/v1/Output';
import { resultFolder, type BlobStore } from '../../../shared/store/blob-store';
import type { Master } from '../../engine/master';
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
  master: Pick<Master, 'note'>,
): Promise<Destination> {
  if (!output?.location) return inStore(store, resultFolder(job));
  const { openParts } = await import('../../../shared/results/parts.js');
  const parts = asParts(await openParts(output, { locations, job }));
  return isTypedFormat(resultFormat(output.format, output.location)) ? watchingTypes(parts, master) : parts;
}

/** A generator's sets are written as they come, so a later one can change a type that earlier parts have. */
function watchingTypes(destination: Destination, master: Pick<Master, 'note'>): Destination {
  let written: Shape | undefined;
  return {
    ...destination,
    write(name, shape, batches, onRows) {
      const changed = written?.columnTypes.findIndex((type, i) => type !== shape.columnTypes[i]) ?? -1;
      if (changed >= 0) {
        const types = `${written!.columnTypes[changed]} in the first part files and ${shape.columnTypes[changed]} in later ones`;
        const remedy = 'to give it one type, have the result written as one file';
        master.note('warning', `the column "${shape.columns[changed]}" is ${types}; ${remedy}`, 'part types');
      }
      return destination.write(name, shape, batches, (rows) => {
        written ??= shape;
        onRows(rows);
      });
    },
  };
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
