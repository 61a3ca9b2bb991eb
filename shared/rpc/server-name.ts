import { isIP } from 'node:net';
import { checkServerIdentity, type ConnectionOptions } from 'node:tls';

/**
 * TLS options that expect a certificate for `host`. A name is also sent to the server, which may choose its
 * certificate by it. TLS forbids sending an IP address in that way, and Node 26 refuses to.
 */
export function expectServer(host: string): Pick<ConnectionOptions, 'servername' | 'checkServerIdentity'> {
  if (!isIP(host)) return { servername: host };
  return { checkServerIdentity: (_, certificate) => checkServerIdentity(host, certificate) };
}
