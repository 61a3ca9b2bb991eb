import { createReadStream, statSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import { InputError } from '../shared/errors';
import { findLocalFiles } from '../shared/files/local-files';
import { describeFileError } from '../shared/files/local-path';
import { uploadNames } from '../shared/files/upload-name';
import type { FileInput } from './api';
import { MESSAGE_BYTES, type UploadSource } from './upload';

export function isFileInput(input: unknown): input is FileInput {
  return typeof input === 'string' || 'files' in Object(input) || 'stream' in Object(input);
}

/**
 * For each file, its location if the workers can read it, or else the means to upload it.
 * Only the workers of a local cluster, which have a `localDir`, can read plain paths.
 */
export async function fileSources(input: FileInput, localDir?: string): Promise<(string | UploadSource)[]> {
  if (typeof input === 'string') return fileSources({ files: [input] }, localDir);
  if ('stream' in input) return [{ name: input.name, read: () => input.stream, repeatable: false }];

  const sources: (string | UploadSource)[] = [];
  for (const path of input.files) {
    if (/^[a-z][a-z\d]+:\/\//i.test(path)) sources.push(path);
    else if (isPipe(path)) sources.push({ ...fileSource({ name: path, path }), repeatable: false });
    else if (localDir === undefined) sources.push(...(await uploadsOf(path)));
    else sources.push(localDir === process.cwd() ? path : relative(localDir, resolve(path)));
  }
  return sources;
}

async function uploadsOf(path: string): Promise<UploadSource[]> {
  const files = await findLocalFiles({ name: path, path: resolve(path) });
  return uploadNames(files).map((name, i) => fileSource({ name, path: files[i].path }));
}

/** Such as /dev/stdin or a shell's `<(…)`: only this process can read it, and only once. */
function isPipe(path: string): boolean {
  try {
    return /^\/dev\/(stdin$|fd\/)/.test(path) || statSync(path).isFIFO();
  } catch {
    return false;
  }
}

function fileSource({ name, path }: { name: string; path: string }): UploadSource {
  async function* read(): AsyncGenerator<Uint8Array> {
    try {
      yield* createReadStream(path, { highWaterMark: MESSAGE_BYTES });
    } catch (error) {
      throw new InputError(`cannot read ${name}: ${describeFileError(error)}`);
    }
  }
  return { name, read, repeatable: true };
}
