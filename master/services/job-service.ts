import { createHash } from 'node:crypto';
import type * as grpc from '@grpc/grpc-js';
import { UsageError } from '../../shared/errors';
import type { Logger } from '../../shared/log';
import type { JobServiceHandlers } from '../../shared/rpc/generated/superstep/v1/JobService';
import type { UploadRequest__Output as UploadRequest } from '../../shared/rpc/generated/superstep/v1/UploadRequest';
import { writeAndDrain } from '../../shared/rpc/transport';
import { saveUpload, uploadFolderOf } from '../../shared/store/uploads';
import type { Leadership } from '../leadership';
import { arrowMessages, packedMessages, rowMessages } from './rows';
import { admit, type Admission } from './spec';
import { statusOf } from './status';
import { readDigests, saveDigest } from './upload-digests';

const DEFAULT_LIST_LIMIT = 100;
const MAX_REQUEST_ID_LENGTH = 256;

export function jobService(
  leadership: Leadership,
  settings: Admission & { logger: Logger },
): JobServiceHandlers {
  const { logger } = settings;

  const answering =
    <Call, Response>(answer: (call: Call) => Promise<Response>) =>
    (call: Call, respond: grpc.sendUnaryData<Response>): void => {
      answer(call).then(
        (response) => respond(null, response),
        (error) => respond(statusOf(error, logger)),
      );
    };

  const streaming =
    <Request, Response>(produce: (request: Request, gone: AbortSignal) => AsyncIterable<Response>) =>
    async (call: grpc.ServerWritableStream<Request, Response>): Promise<void> => {
      const gone = new AbortController();
      call.on('cancelled', () => gone.abort());
      try {
        for await (const response of produce(call.request, gone.signal)) {
          if (gone.signal.aborted) break;
          await writeAndDrain(call, response);
        }
        call.end();
      } catch (error) {
        call.emit('error', statusOf(error, logger));
      }
    };

  return {
    Upload: answering(async (call) => {
      leadership.term();
      return { location: await receiveUpload(call, settings) };
    }),

    Submit: answering(async ({ request: { spec, requestId } }) => {
      const term = leadership.term();
      if (requestId.length > MAX_REQUEST_ID_LENGTH) {
        throw new UsageError(`a request id has at most ${MAX_REQUEST_ID_LENGTH} characters`);
      }
      const digests = await readDigests(settings.store, spec);
      // A repeat is not checked again: the uploads of a job that has ended may be gone.
      const isRepeat = term.machine.jobOfRequest(requestId) !== undefined;
      const admitted = isRepeat && spec ? spec : await admit(spec, settings);
      return { job: await term.submit(admitted, requestId, digests) };
    }),

    Watch: streaming(async function* ({ jobId }, gone) {
      for await (const events of leadership.watch(jobId, gone)) yield { events };
    }),

    Results: streaming(async function* ({ jobId, packed, arrow }) {
      if (packed) {
        for await (const blob of leadership.resultBlobs(jobId)) yield* packedMessages(blob);
      } else if (arrow) {
        yield* arrowMessages(leadership.status(jobId).result, () => leadership.resultChunks(jobId));
      } else {
        const { result } = leadership.status(jobId);
        for await (const chunk of leadership.resultChunks(jobId)) yield* rowMessages(result!, chunk);
      }
    }),

    Status: answering(async ({ request }) => ({ job: leadership.status(request.jobId) })),

    List: answering(async ({ request }) => leadership.list(request.limit || DEFAULT_LIST_LIMIT)),

    ListGraphs: answering(async () => ({ graphs: await leadership.graphs() })),

    DropGraph: answering(async ({ request }) => {
      await leadership.term().graphs.drop(request.name);
      return {};
    }),

    Cancel: answering(async ({ request }) => ({ job: await leadership.term().cancel(request.jobId) })),
  };
}

async function receiveUpload(
  call: grpc.ServerReadableStream<UploadRequest, unknown>,
  { store, limits }: Admission,
): Promise<string> {
  const messages: AsyncIterator<UploadRequest> = call.iterator({ destroyOnReturn: false });
  const next = async (): Promise<UploadRequest | undefined> => {
    const message = await messages.next().catch(() => undefined);
    if (!message || call.cancelled) throw new UsageError('the upload was cut short');
    return message.value;
  };
  const first = await next();
  if (!first?.name) throw new UsageError('the first message of an upload needs a `name`');
  const hash = createHash('sha256');
  async function* data(): AsyncGenerator<Uint8Array> {
    for (let message = first; message; message = await next()) {
      hash.update(message.data);
      yield message.data;
    }
  }
  const location = await saveUpload(store, first.name, data(), limits.maxUploadBytes);
  await saveDigest(store, location, hash.digest());
  // A client that cancels ends its stream first, so the file looked complete.
  if (call.cancelled) await store.removeFolder(uploadFolderOf(location));
  return location;
}
