// How calls reach a master. A cluster speaks gRPC. A local run with one worker would spend a third of its time on
// loading gRPC, so there the same calls reach the same handlers over plain sockets.
import { once } from 'node:events';
import type { Writable } from 'node:stream';
import type { ChannelOptions, Metadata } from '@grpc/grpc-js';
import type {
  ClusterServiceClient,
  ClusterServiceHandlers,
} from './generated/superstep/cluster/v1/ClusterService';
import type { JobServiceClient, JobServiceHandlers } from './generated/superstep/v1/JobService';
import type { Security } from './security';

/** Stands before the HOST:PORT of a master that speaks the direct transport. */
export const DIRECT = 'direct://';

/** How long a listener that closes waits for its callers to leave. */
export const SHUTDOWN_GRACE_MS = 200;

export interface Clients {
  JobService: JobServiceClient;
  ClusterService: ClusterServiceClient;
}

export interface Handlers {
  JobService: JobServiceHandlers;
  ClusterService: ClusterServiceHandlers;
}

export interface Listener {
  port: number;
  close(): Promise<void>;
}

export interface Transport {
  dial<Name extends keyof Clients>(
    service: Name,
    address: string,
    security: Security,
    options?: ChannelOptions,
  ): Clients[Name];
  /** What each call must be given, to show the token. */
  metadata(security: Security): Metadata;
  /** Resolves once a connection is made or refused, and with `false` if neither has happened by the deadline. */
  settles(client: Clients[keyof Clients], deadline: number): Promise<boolean>;
}

export const isDirect = (address: string): boolean => address.startsWith(DIRECT);

export function transportTo(address: string): Transport {
  return isDirect(address)
    ? (require('./direct/client') as typeof import('./direct/client')).directTransport
    : (require('./grpc') as typeof import('./grpc')).grpcTransport;
}

export function hostAndPort(host: string, port: number): string {
  return host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`;
}

/** Writes with back-pressure: a call by itself queues without limit. Returns early if the stream closes. */
export async function writeAndDrain(stream: Writable, message: unknown): Promise<void> {
  if (stream.write(message) || stream.destroyed) return;
  const done = new AbortController();
  try {
    await Promise.race([once(stream, 'drain', done), once(stream, 'close', done)]);
  } finally {
    done.abort();
  }
}
