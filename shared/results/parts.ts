import { UsageError } from '../errors';
import { localPath } from '../files/local-path';
import { isBookkeeping } from '../files/patterns';
import type { LocationSettings } from '../files/settings';
import type { Output__Output } from '../rpc/generated/superstep/v1/Output';
import { resultFormat } from './formats';
import { localPartFolder } from './local-parts';
import { isOurSuccessFile, successFileText, type PartFolder } from './part-folder';
import type { ResultChunk, ResultChunks } from './result-chunk';
import type { Shape } from './shape';
import { resultBytes } from './write';

/** A result that the workers write as a folder of part files. */
export interface Parts {
  /** Stages a part. It outlives the epoch, so its name must be unique within the job. */
  write(name: string, shape: Shape, chunks: ResultChunks): Promise<void>;
  /** Makes the folder appear with these staged parts, in row order, and no others. Safe to repeat. */
  commit(names: string[]): Promise<void>;
  /** Removes what was staged, for a job that will not commit. */
  discard(): Promise<void>;
}

/** Throws UsageError if the folder holds anything but an earlier result, which a commit replaces. */
export async function openParts(
  output: Output__Output,
  { locations, job }: { locations: LocationSettings; job: string },
): Promise<Parts> {
  const format = resultFormat(output.format, output.location);
  const folder = await partFolder(output.location, locations, job);
  const success = successFileText(job);
  const explain = (error: unknown): never => {
    throw new UsageError(`cannot write ${output.location}: ${folder.describeError(error)}`, { cause: error });
  };

  async function publish(names: string[]): Promise<void> {
    await checkReplaceable(folder);
    const parts: { staged: string; name: string }[] = [];
    for (const staged of names) {
      if ((await folder.stagedSize(staged)) === 0) continue;
      parts.push({ staged, name: `part-${String(parts.length).padStart(5, '0')}.${format}` });
    }
    await folder.publish(parts, success);
  }

  async function commit(names: string[]): Promise<void> {
    if ((await folder.successText()) !== success) await publish(names);
    await folder.removeStaged();
  }

  await checkReplaceable(folder).catch(explain);
  return {
    async write(name, shape, chunks) {
      // An error of the job's, met while its rows are computed, is not a failure to write.
      let rowsFailure: unknown;
      async function* content() {
        try {
          const rows = await unlessEmpty(chunks);
          // A part without rows stays empty, and is left out at the commit.
          if (rows) yield* resultBytes(shape, rows, { format, formulaGuard: !output.noFormulaGuard });
        } catch (error) {
          throw (rowsFailure = error);
        }
      }
      await folder
        .stage(name, content())
        .catch((error) => (rowsFailure ? Promise.reject(rowsFailure) : explain(error)));
    },
    commit: (names) => commit(names).catch(explain),
    discard: () => folder.removeStaged().catch(explain),
  };
}

async function partFolder(location: string, locations: LocationSettings, job: string): Promise<PartFolder> {
  if (!location.startsWith('s3://')) return localPartFolder(await localPath(location, locations), job);
  const { s3PartFolder } = await import('./s3-parts.js');
  return s3PartFolder(location, job);
}

async function checkReplaceable(folder: PartFolder): Promise<void> {
  const entries = await folder.entries();
  if (entries.length === 0) return;
  const onlyParts = entries.every((name) => /^part-\d+\.\w+$/.test(name) || isBookkeeping(name));
  if (onlyParts && isOurSuccessFile(await folder.successText())) return;
  throw new Error('it holds files that are not an earlier result; choose a new folder');
}

async function unlessEmpty(chunks: ResultChunks): Promise<AsyncIterable<ResultChunk> | undefined> {
  const filled = (async function* () {
    for await (const chunk of chunks) if (chunk[0].length > 0) yield chunk;
  })();
  const first = await filled.next();
  if (first.done) return undefined;
  return (async function* () {
    yield first.value;
    yield* filled;
  })();
}
