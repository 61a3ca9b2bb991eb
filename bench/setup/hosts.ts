import { spawnSync } from 'node:child_process';
import { WatchedProcess } from '../systems/process';
import { native, runTool, type Command } from './tools';

export interface Host {
  address: string;
  /** Runs the rest of a command on this host. */
  within: Command;
}

/** Two network namespaces that reach only each other, with a delay each way. It needs root. */
export async function withTwoHosts<T>(delayMs: number, use: (hosts: Host[]) => Promise<T>): Promise<T> {
  const names = ['a', 'b'].map((letter) => `bench${process.pid}${letter}`);
  const hosts = names.map((name, position): Host => ({
    address: `198.18.0.${position + 1}`,
    within: ['ip', 'netns', 'exec', name],
  }));
  const removeHosts = () => names.forEach((name) => spawnSync('ip', ['netns', 'delete', name]));
  process.on('exit', removeHosts);
  const cable = new WatchedProcess([native('delay'), ...names, String(delayMs)]);
  try {
    await cable.readLine(10_000);
    for (const [position, name] of names.entries()) {
      runTool(['ip', 'netns', 'add', name]);
      runTool(['ip', 'link', 'set', name, 'netns', name]);
      const ip = (...words: string[]) => runTool(['ip', '-netns', name, ...words]);
      ip('address', 'add', `${hosts[position].address}/30`, 'dev', name);
      ip('link', 'set', name, 'mtu', '9000', 'txqueuelen', '10000', 'up');
      ip('link', 'set', 'lo', 'up');
    }
    return await use(hosts);
  } finally {
    await cable.stop();
    removeHosts();
    process.off('exit', removeHosts);
  }
}
