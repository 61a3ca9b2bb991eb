import { InputError } from '../errors';

/** A file on a disk, in S3 or among the uploads. */
export interface StoredFile {
  /** As the user would write it; for messages. */
  name: string;
  size: number;
  /** Changes when the content does. */
  version: string;
  /** How much is worth asking for at once. */
  chunkBytes: number;
  /** Its path below the folder, or the fixed start of the glob, that the user named. Absent if they named the file. */
  below?: string;
  /** It was not asked for, but lies beside files that were, as the log of their table. */
  isBeside?: boolean;
  /** Throws InputError if the file has changed since it was found. */
  read(start: number, end: number): Promise<Buffer>;
}

export function changedFile(name: string): InputError {
  return new InputError(`${name} changed while it was being read; run the job again once it is complete`);
}

/** The bytes of a range. The next chunk is on its way while the caller works on the last. */
export async function* chunksOf(file: StoredFile, start = 0, end = file.size): AsyncGenerator<Buffer> {
  const request = (from: number) => {
    if (from >= end) return undefined;
    const chunk = file.read(from, Math.min(end, from + file.chunkBytes));
    // A caller that stops early never awaits the last request.
    chunk.catch(() => {});
    return chunk;
  };
  for (let from = start, next = request(from); next;) {
    const chunk = await next;
    from += file.chunkBytes;
    next = request(from);
    yield chunk;
  }
}
