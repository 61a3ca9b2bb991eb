import type { BlobStore } from '../store/blob-store';
import { openUpload } from '../store/uploads';
import { findLocalFiles } from './local-files';
import { localPath } from './local-path';
import type { LocationSettings } from './settings';
import type { StoredFile } from './stored-file';
import { parseUploadName } from './upload-name';

const UPLOAD_CHUNK_BYTES = 1 << 20;

export interface FileAccess {
  locations: LocationSettings;
  store: BlobStore;
}

/** The files that a location stands for, in the same order on every worker. */
export async function findFiles(location: string, { locations, store }: FileAccess): Promise<StoredFile[]> {
  if (location.startsWith('upload://')) {
    // An upload never changes.
    const upload = await openUpload(store, location);
    return [
      { ...upload, ...parseUploadName(upload.name), version: location, chunkBytes: UPLOAD_CHUNK_BYTES },
    ];
  }
  if (location.startsWith('s3://')) {
    const { findS3Files } = await import('./s3.js');
    return findS3Files(location);
  }
  return findLocalFiles(await localPath(location, locations));
}
