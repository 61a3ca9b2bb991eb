import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type * as grpc from '@grpc/grpc-js';
import { CancelledError, ClusterError, UsageError } from '../shared/errors';
import type { JobServiceClient } from '../shared/rpc/generated/superstep/v1/JobService';
import type { Security } from '../shared/rpc/security';
import { Code } from '../shared/rpc/status';
import { transportTo } from '../shared/rpc/transport';
import { onAbort, throwIfAborted } from './abort';

/** A mistyped address should fail soon, but a job in progress is worth waiting out a takeover for. */
const FIRST_CONTACT_TIMEOUT_MS = 10_000;
const RECONNECT_TIMEOUT_MS = 120_000;
const DIAL_TIMEOUT_MS = 3_000;
const RETRY_PAUSE_MS = 200;
const CALL_TIMEOUT_MS = 30_000;

/** Without pings, a stream from a frozen or cut-off master would stay silent for ever. */
const KEEPALIVE = { 'grpc.keepalive_time_ms': 2_000, 'grpc.keepalive_timeout_ms': 8_000 };

/** One try at one master. */
export interface Attempt {
  service: JobServiceClient;
  metadata: grpc.Metadata;
  /** A deadline for calls that answer at once. */
  prompt: grpc.CallOptions;
}

/** What keeps a call waiting, for a caller that shows progress. */
export type Activity =
  | { type: 'uploading'; name: string; sentBytes: number }
  | { type: 'searching'; address: string; reason: string };

/** The time left to find a leader, and why each master was passed over. */
interface Search {
  startedAtMs?: number;
  reasons: Map<string, string>;
}

/** Makes calls on whichever master leads, and repeats them when it is lost. Calls must be safe to repeat. */
export class Connection {
  onActivity?: (activity: Activity) => void;
  private readonly services: JobServiceClient[];
  private readonly closing = new AbortController();
  private leader = 0;
  private hasAnswered = false;

  constructor(
    private readonly addresses: readonly string[],
    private readonly security: Security,
    private readonly reconnectTimeoutMs?: number,
  ) {
    this.services = addresses.map((address) =>
      transportTo(address).dial('JobService', address, security, KEEPALIVE),
    );
    setMaxListeners(0, this.closing.signal);
  }

  /** A call with one response. */
  async call<Response>(
    start: (attempt: Attempt, respond: grpc.requestCallback<Response>) => { cancel(): void },
    signal?: AbortSignal,
  ): Promise<Response> {
    const search: Search = { reasons: new Map() };
    for (;;) {
      const master = this.leader;
      let stopListening = (): void => {};
      try {
        const attempt = await this.attempt(master, signal);
        const response = await new Promise<Response>((resolve, reject) => {
          const call = start(attempt, (error, value) => (error ? reject(error) : resolve(value!)));
          stopListening = onAbort([signal, this.closing.signal], () => call.cancel());
        });
        this.hasAnswered = true;
        return response;
      } catch (error) {
        await this.passOver(master, error, search, signal);
      } finally {
        stopListening();
      }
    }
  }

  /** A call with a stream of responses. After a reconnect, `open` is called again and the stream starts over. */
  async *stream<Response>(
    open: (attempt: Attempt) => grpc.ClientReadableStream<Response>,
    signal?: AbortSignal,
  ): AsyncGenerator<Response> {
    const search: Search = { reasons: new Map() };
    let mostResponses = 0;
    for (;;) {
      const master = this.leader;
      let call: grpc.ClientReadableStream<Response> | undefined;
      let responses = 0;
      let answeredAtMs = Infinity;
      const stopListening = onAbort([signal, this.closing.signal], () => call?.cancel());
      try {
        call = open(await this.attempt(master, signal));
        // The iterator reports errors; this listener takes the one that cancelling raises afterwards.
        call.on('error', () => {});
        for await (const response of call) {
          this.hasAnswered = true;
          if (responses++ === 0) answeredAtMs = Date.now();
          yield response;
          this.throwIfStopped(signal);
        }
        return;
      } catch (error) {
        // A stream that keeps breaking at once, at the same place, must not renew the time limit.
        if (responses > mostResponses || Date.now() - answeredAtMs > DIAL_TIMEOUT_MS) {
          search.startedAtMs = undefined;
        }
        mostResponses = Math.max(mostResponses, responses);
        await this.passOver(master, error, search, signal);
      } finally {
        stopListening();
        call?.cancel();
      }
    }
  }

  close(): void {
    this.closing.abort(new CancelledError('the client was closed'));
    for (const service of this.services) service.close();
  }

  private throwIfStopped(signal?: AbortSignal): void {
    throwIfAborted(signal);
    throwIfAborted(this.closing.signal);
  }

  private async attempt(master: number, signal?: AbortSignal): Promise<Attempt> {
    this.throwIfStopped(signal);
    const service = this.services[master];
    const transport = transportTo(this.addresses[master]);
    // A frozen master accepts a connection but never completes it.
    if (!(await transport.settles(service, Date.now() + DIAL_TIMEOUT_MS))) {
      throw Object.assign(new Error(), { code: Code.UNAVAILABLE, details: 'no answer' });
    }
    this.throwIfStopped(signal);
    return {
      service,
      metadata: transport.metadata(this.security),
      prompt: { deadline: Date.now() + CALL_TIMEOUT_MS },
    };
  }

  /** Moves on to the next master, or throws if the error is final or time is up. */
  private async passOver(
    master: number,
    error: unknown,
    search: Search,
    signal?: AbortSignal,
  ): Promise<void> {
    this.throwIfStopped(signal);
    if (!isStatus(error)) throw error;
    if (!isTransient(error)) throw refusal(error, this.addresses[master]);

    const [address, reason] = [this.addresses[master], reasonOf(error)];
    search.reasons.set(address, reason);
    this.onActivity?.({ type: 'searching', address, reason });
    search.startedAtMs ??= Date.now();
    const timeoutMs =
      this.reconnectTimeoutMs ?? (this.hasAnswered ? RECONNECT_TIMEOUT_MS : FIRST_CONTACT_TIMEOUT_MS);
    if (Date.now() - search.startedAtMs >= timeoutMs && search.reasons.size >= new Set(this.addresses).size) {
      const reasons = Array.from(search.reasons, (entry) => entry.join(': '));
      throw new ClusterError(`no master answered within ${timeoutMs / 1000} s (${reasons.join('; ')})`);
    }
    if (this.leader === master) this.leader = (master + 1) % this.addresses.length;
    if (master === this.addresses.length - 1) await sleep(RETRY_PAUSE_MS);
  }
}

function isStatus(error: unknown): error is grpc.ServiceError {
  return typeof (error as grpc.ServiceError | undefined)?.code === 'number' && 'details' in (error as object);
}

function isTransient({ code, details }: grpc.ServiceError): boolean {
  const { UNAVAILABLE, DEADLINE_EXCEEDED, CANCELLED, INTERNAL } = Code;
  return (
    [UNAVAILABLE, DEADLINE_EXCEEDED, CANCELLED].includes(code) ||
    (code === INTERNAL && details.includes('RST_STREAM'))
  );
}

function reasonOf({ details }: grpc.ServiceError): string {
  if (details.includes('ECONNREFUSED')) return 'connection refused';
  if (details.startsWith('Name resolution failed')) return 'unknown host';
  const cause = /Last error: (?:Error: )?(.*?)\.?\s*(Resolution note:.*)?$/s.exec(details);
  return cause ? `${cause[1].trim()}; do both sides use the same TLS settings?` : details;
}

function refusal(error: grpc.ServiceError, address: string): Error {
  switch (error.code) {
    case Code.UNAUTHENTICATED:
      return new ClusterError(`the master at ${address} refused the token; set SUPERSTEP_TOKEN to its token`);
    case Code.INVALID_ARGUMENT:
    case Code.NOT_FOUND:
    case Code.FAILED_PRECONDITION:
      return new UsageError(error.details);
    case Code.UNIMPLEMENTED:
      return new ClusterError(`${address} is not the gRPC address of a Superstep master`);
    default:
      return new ClusterError(error.details, { cause: error });
  }
}
