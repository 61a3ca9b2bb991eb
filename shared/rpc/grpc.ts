import * as grpc from '@grpc/grpc-js';
import { UsageError } from '../errors';
import * as contracts from './contracts';
import { carriesToken, type Security } from './security';
import { expectServer } from './server-name';
import { WRONG_TOKEN } from './status';
import type { Transport } from './transport';

const HEALTH_SERVICE = '/grpc.health.v1.Health/';
/** grpc-js always sends a server name. This one, which no host can have, stands in for an IP address. */
const NO_SERVER_NAME = 'address.invalid';

export const grpcTransport: Transport = {
  dial: (service, ...rest) => dial(contracts[service] as unknown as ClientConstructor<never>, ...rest),
  metadata: tokenMetadata,
  async settles(client, deadline) {
    const { IDLE, CONNECTING } = grpc.connectivityState;
    const channel = client.getChannel();
    for (let state; (state = channel.getConnectivityState(true)), state === IDLE || state === CONNECTING;) {
      const late = await new Promise((resolve) => channel.watchConnectivityState(state!, deadline, resolve));
      if (late) return false;
    }
    return true;
  },
};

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
              call.sendStatus(WRONG_TOKEN);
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
  const { credentials, naming } = channelSecurity(address, security);
  return new Service(address, credentials, {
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
    ...naming,
    ...options,
  });
}

export function tokenMetadata({ token }: Security): grpc.Metadata {
  const metadata = new grpc.Metadata();
  metadata.set('authorization', `Bearer ${token}`);
  return metadata;
}

const bytesOf = (pem?: string): Buffer | null => (pem ? Buffer.from(pem) : null);

function serverCredentials({ tls }: Security): grpc.ServerCredentials {
  if (!tls) return grpc.ServerCredentials.createInsecure();
  const pair = { cert_chain: Buffer.from(tls.cert ?? ''), private_key: Buffer.from(tls.key ?? '') };
  return grpc.ServerCredentials.createSsl(bytesOf(tls.ca), [pair], tls.mutual ?? false);
}

function channelSecurity(
  address: string,
  { tls }: Security,
): { credentials: grpc.ChannelCredentials; naming?: grpc.ChannelOptions } {
  if (!tls) return { credentials: grpc.credentials.createInsecure() };
  const { ca, key, cert, serverName } = tls;
  const host = serverName || (grpc.experimental.splitHostPort(address)?.host ?? address);
  const { checkServerIdentity } = expectServer(host);
  const sentName = checkServerIdentity ? NO_SERVER_NAME : serverName;
  return {
    credentials: grpc.credentials.createSsl(bytesOf(ca), bytesOf(key), bytesOf(cert), {
      checkServerIdentity,
    }),
    naming: {
      ...(sentName && { 'grpc.ssl_target_name_override': sentName }),
      ...(serverName && { 'grpc.default_authority': serverName }),
    },
  };
}
