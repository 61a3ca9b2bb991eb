import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { messageOf, UsageError } from '../../shared/errors';
import { hostAndPort } from '../../shared/rpc/transport';

export interface Probes {
  address: string;
  close(): Promise<void>;
}

/** Plain HTTP for Compose and Kubernetes. It needs no token, because it says nothing but yes or no. */
export async function serveProbes(address: string, isJoined: () => boolean): Promise<Probes> {
  const server = createServer(({ url }, response) => {
    const ready = isJoined();
    const answers: Record<string, [number, string]> = {
      '/healthz': [200, 'alive'],
      '/readyz': ready ? [200, 'joined'] : [503, 'not joined to a master'],
    };
    const [status, text] = answers[url!.split('?')[0]] ?? [404, 'try /healthz or /readyz'];
    response.writeHead(status, { 'content-type': 'text/plain', connection: 'close' }).end(`${text}\n`);
  });

  const [, host, port] = /^\[?(.+?)\]?:(\d+)$/.exec(address) ?? [];
  try {
    await once(server.listen(Number(port), host), 'listening');
  } catch (error) {
    throw new UsageError(`cannot listen on ${address}: ${messageOf(error)}`);
  }
  return {
    address: hostAndPort(host, (server.address() as AddressInfo).port),
    async close() {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}
