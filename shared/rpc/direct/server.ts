import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import { carriesToken, type Security } from '../security';
import { Code, WRONG_TOKEN, type Status } from '../status';
import { DIRECT, SHUTDOWN_GRACE_MS, type Handlers, type Listener } from '../transport';
import { Call, type Frame } from './call';
import type { Opening } from './client';
import { FramedSocket } from './framed-socket';
import { schema } from './schema';

/** All that a caller without the token can make the server hold. */
const LONGEST_OPENING = 1024;

type Handler = (call: ServerCall, respond: (error: Status | null, response?: object) => void) => void;

/** Serves on `direct://HOST:PORT`. Every call needs the token. */
export async function serveDirectly(
  address: string,
  handlers: Handlers,
  security: Security,
): Promise<Listener> {
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket);
    socket.on('close', () => sockets.delete(socket));
    // Only a stranger sends what cannot be read.
    answer(new FramedSocket(socket), handlers, security).catch(() => socket.destroy());
  });
  const [host, port] = address.slice(DIRECT.length).split(':');
  await once(server.listen(Number(port), host), 'listening');
  return {
    port: (server.address() as AddressInfo).port,
    async close() {
      const timer = setTimeout(() => sockets.forEach((socket) => socket.destroy()), SHUTDOWN_GRACE_MS);
      await once(server.close(), 'close');
      clearTimeout(timer);
    },
  };
}

async function answer(socket: FramedSocket, handlers: Handlers, { token }: Security): Promise<void> {
  const opening: Opening = JSON.parse(String(await socket.receive(LONGEST_OPENING)));
  const method = schema().services[opening.service].find(({ name }) => name === opening.method)!;
  const call = new ServerCall(socket, method.response);
  if (!carriesToken(opening.authorization, token)) return call.refuse(WRONG_TOKEN);

  call.start();
  if (!method.requestStream) [call.request] = await once(call, 'data');
  const handler = handlers[opening.service as keyof Handlers][method.name] as unknown as Handler;
  handler(call, (error, response) => (error ? call.emit('error', error) : call.end(response)));
}

/** As in grpc-js, a handler ends it with `end`, or by emitting an error that holds a status. */
class ServerCall extends Call {
  request?: object;
  cancelled = false;
  private status: Status = { code: Code.OK, details: '' };

  constructor(socket: FramedSocket, responseType: string) {
    super(socket, responseType);
    this.on('error', ({ code = Code.INTERNAL, details = '' }: Partial<Status> & Error) => {
      this.status = { code, details };
      this.end();
    });
  }

  start(): void {
    void this.receive();
  }

  /** Answers, and drops what else the caller sends. */
  async refuse(status: Status): Promise<void> {
    this.emit('error', status);
    while (await this.socket.receive(LONGEST_OPENING));
  }

  override _final(sent: () => void): void {
    this.send({ status: this.status }, sent);
    // The caller closes the socket, and until then may send messages that nobody wants.
    this.resume();
  }

  protected hear(frame?: Frame): void {
    if (frame) return void this.push(null);
    this.cancelled = true;
    this.emit('cancelled');
    this.destroy();
  }
}
