import { connect } from 'node:net';
import { Code, type Status } from '../status';
import { DIRECT, type Transport } from '../transport';
import { Call, type Frame } from './call';
import { FramedSocket } from './framed-socket';
import { schema, type Method } from './schema';

/** The first frame of a call. It is JSON, since it is read before the token has been checked. */
export interface Opening {
  service: string;
  method: string;
  authorization: string;
}

type Metadata = Pick<Opening, 'authorization'>;
type Respond = (error: Error | null, response?: object) => void;

/** Its clients have the methods of gRPC's, and take the same arguments. Deadlines do not apply. */
export const directTransport: Transport = {
  dial(service, address) {
    const methods = schema().services[service].map((method) => [
      method.name[0].toLowerCase() + method.name.slice(1),
      (...args: unknown[]) => start(address, service, method, args),
    ]);
    return { ...Object.fromEntries(methods), close() {} };
  },
  metadata: ({ token }) => ({ authorization: `Bearer ${token}` }) satisfies Metadata as never,
  settles: async () => true,
};

/** The arguments are the request unless requests stream, the metadata, and last a callback unless responses stream. */
function start(address: string, service: string, method: Method, args: unknown[]): ClientCall {
  const { authorization } = args[method.requestStream ? 0 : 1] as Metadata;
  const call = new ClientCall(address, { service, method: method.name, authorization }, method.request);
  if (!method.requestStream) call.end(args[0]);
  if (!method.responseStream) {
    const respond = args.at(-1) as Respond;
    call.on('error', respond).on('data', (response) => respond(null, response));
  }
  return call;
}

class ClientCall extends Call {
  private isOver = false;

  constructor(address: string, opening: Opening, requestType: string) {
    const [host, port] = address.slice(DIRECT.length).split(':');
    super(new FramedSocket(connect({ host, port: Number(port), noDelay: true })), requestType);
    this.socket.send(Buffer.from(JSON.stringify(opening)));
    void this.receive();
  }

  cancel(): void {
    this.finish({ code: Code.CANCELLED, details: 'the call was cancelled' });
  }

  override _final(sent: () => void): void {
    this.send({ end: true }, sent);
  }

  protected hear(frame?: Frame): void {
    this.finish(frame?.status ?? { code: Code.UNAVAILABLE, details: 'the connection dropped' });
  }

  private finish(status: Status): void {
    if (this.isOver) return;
    this.isOver = true;
    this.socket.close();
    // Later, so that the messages before the status are read first.
    setImmediate(() => {
      this.push(null);
      if (status.code !== Code.OK) this.emit('error', Object.assign(new Error(status.details), status));
      this.emit('status', status);
    });
  }
}
