import type { Command } from 'commander';
import type { ClusterClient } from '../client/cluster-client';
import { connect } from '../client/connect';
import { requireToken } from '../client/token';
import { seconds, setting, toMs } from './options';
import { addSecurityOptions, tlsOf, type SecurityOptions } from './security';

export const DEFAULT_MASTER = '127.0.0.1:7470';

export interface RemoteOptions extends SecurityOptions {
  master?: string;
  reconnectTimeout?: number;
}

export function addRemoteOptions(command: Command, defaultMaster?: string): Command {
  command
    .optionsGroup('Cluster:')
    .addOption(setting('--master <host:port,...>', "the cluster's masters").default(defaultMaster))
    .addOption(
      setting(
        '--reconnect-timeout <seconds>',
        'how long to look for a leading master (default: 10 at first, 120 once one has answered)',
        seconds,
      ),
    );
  addSecurityOptions(command, 'client');
  return command;
}

export function connectRemote(options: RemoteOptions): ClusterClient {
  return connect(options.master!, {
    token: requireToken(options.tokenFile),
    tls: tlsOf(options, 'client'),
    reconnectTimeoutMs: toMs(options.reconnectTimeout),
  }) as ClusterClient;
}
