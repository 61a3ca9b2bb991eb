// A call of the direct transport has a socket of its own. The caller opens it with the method and the token, both
// sides send messages, and the server ends it with a status. Each of these is one frame.
import { Duplex } from 'node:stream';
import { deserialize, serialize } from 'node:v8';
import type { Status } from '../status';
import type { FramedSocket } from './framed-socket';
import { asDelivered } from './schema';

export interface Frame {
  message?: object;
  /** The caller has no more messages. */
  end?: true;
  status?: Status;
}

/** One end of a call, as a stream of messages like those of grpc-js. Neither direction queues without limit. */
export abstract class Call extends Duplex {
  private readOn?: () => void;

  constructor(
    protected readonly socket: FramedSocket,
    private readonly sentType: string,
  ) {
    super({ objectMode: true, autoDestroy: false });
  }

  /** Hears every frame but the messages, and `undefined` once the socket has closed. */
  protected abstract hear(frame?: Frame): void;

  protected send(frame: Frame, sent?: () => void): void {
    this.socket.send(serialize(frame), sent);
  }

  protected async receive(): Promise<void> {
    for (let bytes; (bytes = await this.socket.receive());) {
      const frame: Frame = deserialize(bytes);
      if (!frame.message) this.hear(frame);
      else if (!this.destroyed && !this.push(frame.message))
        await new Promise<void>((resolve) => (this.readOn = resolve));
    }
    this.hear();
  }

  override _read(): void {
    this.readOn?.();
  }

  override _write(message: object, _encoding: unknown, written: () => void): void {
    this.send({ message: asDelivered(this.sentType, message) }, written);
  }

  override _destroy(error: Error | null, destroyed: (error: Error | null) => void): void {
    this.readOn?.();
    destroyed(error);
  }
}
