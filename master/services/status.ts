import * as grpc from '@grpc/grpc-js';
import { messageOf, SuperstepError } from '../../shared/errors';
import type { Logger } from '../../shared/log';
import { DamagedBlobError, StoreUnavailableError } from '../../shared/store/blob-store';
import { UploadTooLargeError } from '../../shared/store/uploads';
import { Refusal } from '../refusal';

export type Status = Pick<grpc.StatusObject, 'code' | 'details'>;

/** A status travels in an HTTP/2 header, and clients cap the size of those. */
const MAX_DETAILS = 800;

export function statusOf(error: unknown, logger: Logger): Status {
  const code = codeOf(error);
  if (code === grpc.status.INTERNAL) logger.error({ stack: (error as Error).stack }, 'a call failed');
  return { code, details: Buffer.from(messageOf(error).slice(0, MAX_DETAILS)).toString() };
}

function codeOf(error: unknown): grpc.status {
  if (error instanceof Refusal) return grpc.status[error.code];
  if (error instanceof StoreUnavailableError) return grpc.status.UNAVAILABLE;
  if (error instanceof DamagedBlobError) return grpc.status.DATA_LOSS;
  if (error instanceof UploadTooLargeError) return grpc.status.RESOURCE_EXHAUSTED;
  if (!(error instanceof SuperstepError)) return grpc.status.INTERNAL;
  // What is left of the cluster's own errors is a store that takes no more.
  return error.kind === 'cluster' ? grpc.status.RESOURCE_EXHAUSTED : grpc.status.INVALID_ARGUMENT;
}
