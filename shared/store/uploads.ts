import { randomBytes } from 'node:crypto';
import { InputError, UsageError } from '../errors';
import { DamagedBlobError, uploadFolder, type BlobStore } from './blob-store';

const FORMAT_VERSION = 1;
const PART_BYTES = 4 * 2 ** 20;
/** Written last, so an upload that broke off cannot be opened. */
const MANIFEST = 'manifest';
const LOCATION = /^upload:\/\/([\da-f]{32})\/(.+)$/s;

/** An upload goes after this time, unless `expireFolder` says otherwise. */
export const UPLOAD_LIFETIME_MS = 24 * 60 * 60 * 1000;

interface Manifest {
  version: number;
  size: number;
  partBytes: number;
}

export interface Upload {
  name: string;
  size: number;
  /** The bytes from `start` up to, but not including, `end` or the end of the file. */
  read(start: number, end: number): Promise<Buffer>;
}

export class UploadTooLargeError extends UsageError {}

/** Stores a file and returns its location, `upload://<id>/<name>`. Leaves nothing behind when it fails. */
export async function saveUpload(
  store: BlobStore,
  name: string,
  data: AsyncIterable<Uint8Array>,
  limitBytes: number,
): Promise<string> {
  const id = randomBytes(16).toString('hex');
  const folder = uploadFolder(id);
  try {
    await store.openFolder(folder);
    await store.expireFolder(folder, UPLOAD_LIFETIME_MS);
    let size = 0;
    let parts = 0;
    for await (const part of inParts(data, name, limitBytes)) {
      await store.put(folder, String(parts++), [part]);
      size += part.length;
    }
    const manifest: Manifest = { version: FORMAT_VERSION, size, partBytes: PART_BYTES };
    await store.put(folder, MANIFEST, [Buffer.from(JSON.stringify(manifest))]);
    return `upload://${id}/${name || 'upload'}`;
  } catch (error) {
    // If the store is away as well, the folder's expiry removes it.
    await store.removeFolder(folder).catch(() => {});
    throw error;
  }
}

export async function openUpload(store: BlobStore, location: string): Promise<Upload> {
  const { folder, name } = parseLocation(location);
  // Not a DamagedBlobError to the caller: unlike a checkpoint, the cluster cannot make an upload anew.
  const get = (blob: string): Promise<Buffer> =>
    store.get(folder, blob).catch((error) => {
      if (!(error instanceof DamagedBlobError)) throw error;
      throw new InputError(
        `the upload of ${name} has expired or is damaged; send it again (${error.message})`,
      );
    });

  const { version, size, partBytes }: Manifest = JSON.parse((await get(MANIFEST)).toString());
  if (version !== FORMAT_VERSION) {
    throw new InputError(`${name} was uploaded through another release of Superstep; send it again`);
  }

  // Readers move forward in steps smaller than a part.
  let latest: { index: number; bytes: Buffer } | undefined;
  const partAt = async (index: number): Promise<Buffer> => {
    if (latest?.index !== index) latest = { index, bytes: await get(String(index)) };
    return latest.bytes;
  };

  return {
    name,
    size,
    async read(start, end) {
      const bytes = Buffer.allocUnsafeSlow(Math.max(0, Math.min(end, size) - start));
      for (let done = 0; done < bytes.length;) {
        const part = await partAt(Math.floor((start + done) / partBytes));
        done += part.copy(bytes, done, (start + done) % partBytes);
      }
      return bytes;
    },
  };
}

export function uploadFolderOf(location: string): string {
  return parseLocation(location).folder;
}

function parseLocation(location: string): { folder: string; name: string } {
  const match = LOCATION.exec(location);
  if (!match) throw new UsageError(`${location} is not a location that an upload returned`);
  return { folder: uploadFolder(match[1]), name: match[2] };
}

/** Each part is valid until the next is asked for. */
async function* inParts(
  data: AsyncIterable<Uint8Array>,
  name: string,
  limitBytes: number,
): AsyncIterable<Buffer> {
  const part = Buffer.allocUnsafe(PART_BYTES);
  let size = 0;
  for await (const piece of data) {
    if (size + piece.length > limitBytes) {
      throw new UploadTooLargeError(
        `${name} is larger than the upload limit of ${limitBytes.toLocaleString('en')} bytes; ` +
          'let the workers read it from data:// or s3://',
      );
    }
    for (let start = 0; start < piece.length;) {
      const filled = size % PART_BYTES;
      const taken = piece.subarray(start, start + PART_BYTES - filled);
      part.set(taken, filled);
      start += taken.length;
      size += taken.length;
      if (size % PART_BYTES === 0) yield part;
    }
  }
  if (size % PART_BYTES > 0) yield part.subarray(0, size % PART_BYTES);
}
