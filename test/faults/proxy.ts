import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';
import { onCleanup } from '../support/cleanup';
import { until } from '../support/wait';

const LOOPBACK_ADDRESS = /127\.0\.0\.1:(\d{5})/g;

/** Matches a command, as it goes over the wire, on a job's checkpoint or result folder. */
export function redisCommand(command: string, folder: 'checkpoint' | 'result'): RegExp {
  return new RegExp(`${command}\\r\\n\\$\\d+\\r\\nsuperstep:folder:${folder}-`, 'i');
}

/** A loopback TCP proxy that can go silent, as a cut cable does: nothing arrives, not even a reset. */
export class Proxy {
  /** Sees, and may change, what a caller sends. */
  inspect: (text: string) => string | Promise<string> = (text) => text;
  private healed = Promise.resolve();
  private onHeal?: () => void;
  private readonly sockets = new Set<Socket>();
  private readonly server = createServer({ allowHalfOpen: true, noDelay: true }, (caller) => {
    const callee = connect({ host: '127.0.0.1', port: this.targetPort, allowHalfOpen: true, noDelay: true });
    this.forward(caller, callee, (text) => this.inspect(text));
    this.forward(callee, caller, (text) => text);
  });

  private constructor(private readonly targetPort: number) {}

  /** `target` is anything that ends in `:PORT`. */
  static async to(target: string): Promise<Proxy> {
    const proxy = new Proxy(Number(target.split(':').at(-1)));
    await once(proxy.server.listen(0, '127.0.0.1'), 'listening');
    onCleanup(() => {
      proxy.server.close();
      proxy.reset();
    });
    return proxy;
  }

  get address(): string {
    return `127.0.0.1:${(this.server.address() as AddressInfo).port}`;
  }

  cut(): void {
    if (!this.onHeal) this.healed = new Promise((resolve) => (this.onHeal = resolve));
  }

  /** Delivers, however late, all that was sent meanwhile. */
  heal(): void {
    this.onHeal?.();
    this.onHeal = undefined;
  }

  /** Drops for good all that is sent on the connection that was opened last; the others go on. */
  forgetNewest(): void {
    for (const socket of [...this.sockets].slice(-2)) socket.removeAllListeners('data').resume();
  }

  /** Breaks the connections that are open now. */
  reset(): void {
    for (const socket of this.sockets) socket.destroy();
  }

  /** Goes silent just before the `occurrence`th piece of a request that matches would get through. */
  async cutAt(pattern: RegExp | (() => boolean), occurrence = 1): Promise<void> {
    let seen = 0;
    this.inspect = (text) => {
      const matches = typeof pattern === 'function' ? pattern() : pattern.test(text);
      if (matches && ++seen === occurrence) this.cut();
      return text;
    };
    await until(`the proxy sees ${pattern}`, () => seen >= occurrence);
  }

  private forward(from: Socket, to: Socket, change: Proxy['inspect']): void {
    let queue = Promise.resolve();
    const later = (action: () => unknown) =>
      (queue = queue.then(() => this.healed).then(() => void action()));
    this.sockets.add(from);
    from.setEncoding('latin1');
    from.on('data', (text: string) => {
      queue = queue.then(async () => {
        const changed = await change(text);
        await this.healed;
        to.write(changed, 'latin1');
      });
    });
    from.on('end', () => later(() => to.end()));
    from.on('error', () => {});
    from.on('close', () => {
      this.sockets.delete(from);
      later(() => to.destroySoon());
    });
  }
}

/**
 * Puts a proxy before each job process that reaches the master through `toMaster`, by swapping the address in
 * its Hello for one of the same length. `onProxy` gets each one before any peer can dial it.
 */
export function interceptPeers(toMaster: Proxy, onProxy: (proxy: Proxy) => void): void {
  toMaster.inspect = async (text) => {
    for (const [address] of text.matchAll(LOOPBACK_ADDRESS)) {
      if (address === toMaster.address) continue;
      const proxy = await Proxy.to(address);
      onProxy(proxy);
      text = text.replace(address, proxy.address);
    }
    return text;
  };
}
