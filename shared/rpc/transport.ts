import { once } from 'node:events';
import type { Writable } from 'node:stream';
import * as grpc from '@grpc/grpc-js';
import { UsageError } from '../errors';
import { carriesToken, channelCredentials, serverCredentials, type Security } from './security';

const HEALTH_SERVICE = '/grpc.health.v1.Health/';

/** A server on which every call but a health check needs the token. */
export function createServer(security: Security, options: grpc.ServerOptions = {}): grpc.Server {
  const requireToken: grpc.ServerInterceptor = (method, call) =>
    new grpc.ServerInterceptingCall(call, {
      start: (next) =>
        next({
          onReceiveMetadata: (metadata, accept) => {
            const [authorization] = metadata.get('authorization');
            if (method.path.startsWith(HEALTH_SERVICE) || carriesToken(authorization, security.token)) {
              accept(metadata);
            } else {
              call.sendStatus({
                code: grpc.status.UNAUTHENTICATED,
                details: 'the token is missing or wrong',
              });
            }
          },
        }),
    });
  return new grpc.Server({ 'grpc.enable_channelz': 0, ...options, interceptors: [requireToken] });
}

/** Starts serving on HOST:PORT and returns the port, which is a free one when PORT is 0. */
export function listen(server: grpc.Server, address: string, security: Security): Promise<number> {
  return new Promise((resolve, reject) =>
    server.bindAsync(address, serverCredentials(security), (error, port) =>
      error ? reject(new UsageError(`cannot listen on ${address}: ${error.message}`)) : resolve(port),
    ),
  );
}

export function hostAndPort(host: string, port: number): string {
  return host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`;
}

type ClientConstructor<Client> = new (
  address: string,
  credentials: grpc.ChannelCredentials,
  options: grpc.ChannelOptions,
) => Client;

/** A client of one address. Pass `tokenMetadata` with each call. */
export function dial<Client>(
  Service: ClientConstructor<Client>,
  address: string,
  security: Security,
  options: grpc.ChannelOptions = {},
): Client {
  const serverName = security.tls?.serverName;
  return new Service(address, channelCredentials(security), {
    // grpc-js would send even loopback calls through http_proxy.
    'grpc.enable_http_proxy': 0,
    'grpc.enable_channelz': 0,
    'grpc.enable_retries': 0,
    // A shared subchannel would carry its backoff over to a fresh client.
    'grpc.use_local_subchannel_pool': 1,
    'grpc.initial_reconnect_backoff_ms': 100,
    'grpc.max_reconnect_backoff_ms': 1000,
    'grpc.dns_min_time_between_resolutions_ms': 1000,
    // The default of 64 KiB allows 3 MB/s over a 20 ms round trip.
    'grpc-node.flow_control_window': 16 * 2 ** 20,
    ...(serverName && { 'grpc.ssl_target_name_override': serverName, 'grpc.default_authority': serverName }),
    ...options,
  });
}

/** Writes with back-pressure: a gRPC stream by itself queues without limit. Returns early if the stream closes. */
export async function writeAndDrain(stream: Writable, message: unknown): Promise<void> {
  if (stream.write(message) || stream.destroyed) return;
  const done = new AbortController();
  try {
    await Promise.race([once(stream, 'drain', done), once(stream, 'close', done)]);
  } finally {
    done.abort();
  }
}
