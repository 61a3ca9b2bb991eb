import { messageOf, SuperstepError } from '../../shared/errors';
import type { Logger } from '../../shared/log';
import { Code, type Status } from '../../shared/rpc/status';
import { DamagedBlobError, StoreUnavailableError } from '../../shared/store/blob-store';
import { UploadTooLargeError } from '../../shared/store/uploads';
import { Refusal } from '../refusal';

/** A status travels in an HTTP/2 header, and clients cap the size of those. */
const MAX_DETAILS = 800;

export function statusOf(error: unknown, logger: Logger): Status {
  const code = codeOf(error);
  if (code === Code.INTERNAL) logger.error({ stack: (error as Error).stack }, 'a call failed');
  return { code, details: Buffer.from(messageOf(error).slice(0, MAX_DETAILS)).toString() };
}

function codeOf(error: unknown): number {
  if (error instanceof Refusal) return Code[error.code];
  if (error instanceof StoreUnavailableError) return Code.UNAVAILABLE;
  if (error instanceof DamagedBlobError) return Code.DATA_LOSS;
  if (error instanceof UploadTooLargeError) return Code.RESOURCE_EXHAUSTED;
  if (!(error instanceof SuperstepError)) return Code.INTERNAL;
  // What is left of the cluster's own errors is a store that takes no more.
  return error.kind === 'cluster' ? Code.RESOURCE_EXHAUSTED : Code.INVALID_ARGUMENT;
}
