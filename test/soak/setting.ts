import { join } from 'node:path';
import type { Client } from '../../client/api';
import { onCleanup } from '../support/cleanup';
import type { TestCluster } from '../support/cluster';
import { REPOSITORY } from '../support/command';

export const HOURS = 3_600_000;

/** Straight to the terminal, since jest holds back `console` until a test ends. */
export function say(line: string): void {
  process.stderr.write(`${line}\n`);
}

/** The built client, for where starting the command for each call would blur a measurement. */
export async function clientOf(cluster: TestCluster): Promise<Client> {
  const { connect } = await import(join(REPOSITORY, 'dist'));
  const client = await connect(cluster.address, { token: cluster.token });
  onCleanup(() => client.close());
  return client;
}
