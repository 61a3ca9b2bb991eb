import { setTimeout as sleep } from 'node:timers/promises';
import type * as grpc from '@grpc/grpc-js';

const HEALTH_CHECK = '/grpc.health.v1.Health/Check';
const TICK_MS = 1000;
/** Ticks, not time: a process that was held up has not read its answers. */
const PATIENCE_TICKS = 5;

/**
 * Resolves when the master answers on a new connection but not on this one, as when a firewall has forgotten it.
 * Nobody else can see that: the daemon still hears the master, and the master takes silence for computing.
 */
export async function untilConnectionDies(client: grpc.Client, dialAgain: () => grpc.Client): Promise<void> {
  const tick = (): Promise<void> => sleep(TICK_MS, undefined, { ref: false });
  for (;;) {
    await tick();
    let settled = false;
    void answers(client).then(() => (settled = true));
    for (let ticks = 0; !settled; ticks++) {
      const masterLives = ticks >= PATIENCE_TICKS && (await answersAnew(dialAgain()));
      await tick();
      if (masterLives && !settled) return;
    }
  }
}

function answersAnew(client: grpc.Client): Promise<boolean> {
  return answers(client, Date.now() + PATIENCE_TICKS * TICK_MS).finally(() => client.close());
}

function answers(client: grpc.Client, deadline = Infinity): Promise<boolean> {
  const asIs = (bytes: Buffer): Buffer => bytes;
  return new Promise((resolve) =>
    client.makeUnaryRequest(HEALTH_CHECK, asIs, asIs, Buffer.alloc(0), { deadline }, (error) =>
      resolve(!error),
    ),
  );
}
