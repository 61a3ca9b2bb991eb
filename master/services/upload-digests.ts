// A retry uploads its files again, to new locations, so only their content tells whether it is the same job.
import { DamagedBlobError, type BlobStore } from '../../shared/store/blob-store';
import { uploadFolderOf } from '../../shared/store/uploads';
import { uploadsOf, type UploadDigests } from '../machine/record';
import type { JobSpec } from '../messages';

const DIGEST_BLOB = 'digest';

export function saveDigest(store: BlobStore, location: string, digest: Buffer): Promise<void> {
  return store.put(uploadFolderOf(location), DIGEST_BLOB, [digest]);
}

/** Leaves out uploads that are gone: a new job is refused for them, and a repeat does not need them. */
export async function readDigests(store: BlobStore, spec: JobSpec | null): Promise<UploadDigests> {
  const digests: UploadDigests = {};
  for (const location of spec?.input ? uploadsOf(spec) : []) {
    try {
      digests[location] = (await store.get(uploadFolderOf(location), DIGEST_BLOB)).toString('hex');
    } catch (error) {
      if (!(error instanceof DamagedBlobError)) throw error;
    }
  }
  return digests;
}
