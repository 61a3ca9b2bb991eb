import { isUint8Array } from 'node:util/types';
import { ClusterError, InputError } from '../shared/errors';
import type { UploadResponse__Output } from '../shared/rpc/generated/superstep/v1/UploadResponse';
import { writeAndDrain } from '../shared/rpc/transport';
import type { Connection } from './connection';

export const MESSAGE_BYTES = 2 ** 20;

export interface UploadSource {
  name: string;
  read(): Iterable<Uint8Array> | AsyncIterable<Uint8Array>;
  /** Whether `read` can be called again, should the master be lost on the way. */
  repeatable: boolean;
}

/** Stores a file on the cluster and returns its `upload://` location. */
export async function upload(
  connection: Connection,
  source: UploadSource,
  signal?: AbortSignal,
): Promise<string> {
  if (!source.repeatable) {
    // The one try must not be spent on a standby.
    await connection.call<unknown>(
      ({ service, metadata, prompt }, respond) => service.list({ limit: 1 }, metadata, prompt, respond),
      signal,
    );
  }
  let tries = 0;
  const response = await connection.call<UploadResponse__Output>(({ service, metadata }, respond) => {
    if (tries++ > 0 && !source.repeatable) {
      throw new ClusterError(`the master was lost while ${source.name} was being uploaded`);
    }
    const call = service.upload(metadata, (error, answer) => {
      respond(error, answer);
      call.destroy();
    });
    const send = async (): Promise<void> => {
      call.write({ name: source.name });
      let sentBytes = 0;
      for await (const bytes of source.read()) {
        if (!isUint8Array(bytes)) {
          throw new InputError(
            `the stream of ${source.name} must give bytes, but gave a value of type ${typeof bytes}`,
          );
        }
        for (let start = 0; start < bytes.length && !call.destroyed; start += MESSAGE_BYTES) {
          await writeAndDrain(call, { data: bytes.subarray(start, start + MESSAGE_BYTES) });
        }
        if (call.destroyed) return;
        sentBytes += bytes.length;
        connection.onActivity?.({ type: 'uploading', name: source.name, sentBytes });
      }
      call.end();
    };
    send().catch((error) => {
      respond(error);
      call.cancel();
    });
    return call;
  }, signal);
  return response.location;
}
