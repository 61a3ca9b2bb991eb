import { readFileSync } from 'node:fs';
import tls from 'node:tls';
import { isIP } from 'node:net';
import { JobService } from '../../../shared/rpc/contracts';
import { createServer, dial, listen, tokenMetadata } from '../../../shared/rpc/grpc';
import { makeCertificates } from '../../support/certificates';
import { onCleanup } from '../../support/cleanup';

let pem: Record<string, string>;
beforeAll(() => {
  const paths = Object.entries(makeCertificates());
  pem = Object.fromEntries(paths.map(([name, path]) => [name, readFileSync(path, 'utf8')]));
});

/** Calls a server that has no methods, so "UNIMPLEMENTED" means that TLS has succeeded. */
async function callThroughTls(host: string, serverName?: string) {
  const security = { token: 'the-token', tls: { ...pem, serverName } };
  const server = createServer(security);
  const port = await listen(server, `${host}:0`, security);
  onCleanup(() => server.forceShutdown());
  const connecting = jest.spyOn(tls, 'connect');
  onCleanup(() => connecting.mockRestore());
  const client = dial(JobService, `${host}:${port}`, security);
  onCleanup(() => client.close());
  const error = await new Promise<Error | null>((resolve) => {
    const empty = () => Buffer.alloc(0);
    client.makeUnaryRequest('/none/None', empty, empty, {}, tokenMetadata(security), resolve);
  });
  return {
    outcome: error!.message,
    sent: (connecting.mock.calls[0][0] as tls.ConnectionOptions).servername!,
  };
}

test.each([
  ['127.0.0.1', undefined, /UNIMPLEMENTED/],
  ['localhost', '127.0.0.1', /UNIMPLEMENTED/],
  ['127.0.0.1', 'superstep.test', /UNIMPLEMENTED/],
  ['127.0.0.1', '127.0.0.2', /127\.0\.0\.2 is not in the cert's list/],
  ['127.0.0.1', 'other.test', /other\.test.* is not in the cert's altnames/],
])(
  'TLS to %s as %s checks the certificate, and sends no address as the name',
  async (host, name, expected) => {
    const { outcome, sent } = await callThroughTls(host, name);
    expect(outcome).toMatch(expected);
    expect(isIP(sent)).toBe(0);
  },
);
