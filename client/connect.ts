import { masterAddresses } from './addresses';
import type { Client, ConnectOptions } from './api';
import { checkedToken, requireToken } from './token';

/**
 * A client of a running cluster. Give every master's HOST:PORT; the client finds the one that leads, and
 * finds it again after a takeover. Nothing is dialled before the first call.
 */
export function connect(addresses: string | readonly string[], options: ConnectOptions = {}): Client {
  // Loaded here so that a job, which imports this module too, does not pay for gRPC.
  const { ClusterClient } = require('./cluster-client') as typeof import('./cluster-client');
  const { Connection } = require('./connection') as typeof import('./connection');
  const { checkConnectOptions } = require('./options') as typeof import('./options');

  checkConnectOptions(options);
  const masters = masterAddresses(addresses);
  const token = options.token === undefined ? requireToken() : checkedToken(options.token, 'the token');
  const tls = options.tls === true ? {} : options.tls || undefined;
  return new ClusterClient(new Connection(masters, { token, tls }, options.reconnectTimeoutMs));
}
