import type { IncomingMessage } from 'node:http';
import { UsageError } from '../../shared/errors';

const LOOPBACK_NAMES = ['localhost', '127.0.0.1', '[::1]'];

/** The host in the one spelling that URLs give it, or undefined if the text is more than HOST[:PORT]. */
function hostnameOf(authority: string): string | undefined {
  if (!/^[\w.:[\]-]+$/.test(authority)) return undefined;
  return URL.parse(`http://${authority}`)?.hostname;
}

function hostnameOfAddress(address: string): string | undefined {
  const plain = address.replace(/^::ffff:(?=\d+\.)/, '');
  return hostnameOf(plain.includes(':') ? `[${plain}]` : plain);
}

/**
 * Makes the check that keeps other web sites out: Origin stops a plain cross-site request, and Host one
 * through a name that was pointed at this machine. A Host may have any port, as port forwarding changes it.
 */
export function ownRequestCheck(listenHost: string, allowedHosts: readonly string[]) {
  const allowed = allowedHosts.map((host) => {
    const name = hostnameOf(host);
    if (!name) throw new UsageError(`the allowed host "${host}" is not a host name or address`);
    return name;
  });
  const names = new Set([...LOOPBACK_NAMES, ...allowed, hostnameOfAddress(listenHost)]);

  return ({ headers: { host = '', origin }, socket }: IncomingMessage): boolean => {
    const name = hostnameOf(host);
    // Probes and scrapers dial a pod by its address, which is known only from the connection.
    if (!name || !(names.has(name) || name === hostnameOfAddress(socket.localAddress ?? ''))) return false;
    if (origin === undefined) return true;
    const site = URL.parse(origin);
    // A proxy may rewrite Host, but passes its own name on as Origin.
    return site !== null && (site.host === host.toLowerCase() || allowed.includes(site.hostname));
  };
}
