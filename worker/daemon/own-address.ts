import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { hostname, networkInterfaces } from 'node:os';

const EVERY_INTERFACE = ['0.0.0.0', '::'];
const LOOPBACK = /^(127\.|::1$)/;

/** The host at which peers can reach a job process that listens on `listenHost`. */
export async function ownAddress(listenHost: string, master: string): Promise<string> {
  if (!EVERY_INTERFACE.includes(listenHost)) return listenHost;
  const facingMaster = await addressFacing(master);
  if (facingMaster && !LOOPBACK.test(facingMaster)) return facingMaster;
  const interfaces = Object.values(networkInterfaces()).flatMap((addresses) => addresses ?? []);
  return interfaces.find(({ family, internal }) => family === 'IPv4' && !internal)?.address ?? hostname();
}

/** Connecting a UDP socket sends nothing, but has the system choose the route. */
async function addressFacing(master: string): Promise<string | undefined> {
  const socket = createSocket(master.startsWith('[') ? 'udp6' : 'udp4');
  try {
    const [, host, port] = /^\[?(.*?)\]?:(\d+)$/.exec(master) ?? [];
    socket.connect(Number(port), host);
    await once(socket, 'connect');
    return socket.address().address;
  } catch {
    return undefined;
  } finally {
    socket.close();
  }
}
