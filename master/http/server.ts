import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import * as http from 'node:http';
import * as https from 'node:https';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import type { TLSSocket } from 'node:tls';
import { messageOf, UsageError } from '../../shared/errors';
import { PACKAGE_ROOT } from '../../shared/installation';
import type { Logger } from '../../shared/log';
import { carriesToken, type Security } from '../../shared/rpc/security';
import { hostAndPort } from '../../shared/rpc/transport';
import { Refusal } from '../refusal';
import type { MasterView } from '../view';
import { serveJobData } from './job-data';
import { startMetrics } from './metrics';
import { ownRequestCheck } from './own-request';

export interface HttpSettings {
  /** HOST:PORT. Port 0 takes a free one. */
  listen: string;
  security: Security;
  logger: Logger;
  /** Names by which the port may be reached, beside loopback and its own address. */
  allowedHosts?: readonly string[];
  view: MasterView;
}

const PAGE_FOLDER = join(PACKAGE_ROOT, 'dist/master/http/page');
const PAGE_FILES = new Map([
  ['/', { name: 'index.html', type: 'text/html; charset=utf-8' }],
  ['/main.js', { name: 'main.js', type: 'text/javascript; charset=utf-8' }],
  ['/main.css', { name: 'main.css', type: 'text/css; charset=utf-8' }],
  ['/icon.svg', { name: 'icon.svg', type: 'image/svg+xml' }],
]);

const HEADERS = {
  'content-security-policy': [
    "default-src 'none'",
    ...['script', 'style', 'img', 'connect'].map((kind) => `${kind}-src 'self'`),
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    // The browser itself then refuses to parse any string as markup.
    "require-trusted-types-for 'script'",
    "trusted-types 'none'",
  ].join('; '),
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'no-referrer',
  'cross-origin-resource-policy': 'same-origin',
  'cache-control': 'no-store',
};

const STATUS_OF_REFUSAL: Partial<Record<Refusal['code'], number>> = {
  NOT_FOUND: 404,
  FAILED_PRECONDITION: 409,
  UNAVAILABLE: 503,
};

/** Serves the status page, its data, the metrics and the probes. */
export async function startHttp(
  settings: HttpSettings,
): Promise<{ address: string; close(): Promise<void> }> {
  const { listen, security, logger, view } = settings;
  const { host, port } = parseAddress(listen);
  const isOwnRequest = ownRequestCheck(host, settings.allowedHosts ?? []);
  const server = createServer(security);
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    throw new UsageError(`cannot listen on ${listen}: ${messageOf(error)}`);
  }
  const metrics = startMetrics(view);

  async function serve(request: http.IncomingMessage, path: string, response: http.ServerResponse) {
    if (!isOwnRequest(request)) {
      return sendText(response, 403, 'this Host or Origin is not allowed; see --allowed-hosts');
    }
    if (request.method !== 'GET' && request.method !== 'HEAD') {
      return sendText(response.setHeader('allow', 'GET, HEAD'), 405, 'this port only reads');
    }
    if (path === '/healthz') return sendText(response, 200, 'ok');
    if (path === '/readyz') {
      return view.isLeader() ? sendText(response, 200, 'leader') : sendText(response, 503, 'standby');
    }
    if (path === '/metrics') {
      return send(response, 200, metrics.registry.contentType, await metrics.registry.metrics());
    }
    if (path.startsWith('/api/')) {
      if (security.tls?.mutual && !(request.socket as TLSSocket).authorized) {
        return sendText(response, 403, 'this cluster needs a client certificate');
      }
      if (!carriesToken(request.headers.authorization, security.token)) {
        return sendText(
          response.setHeader('www-authenticate', 'Bearer'),
          401,
          'the token is missing or wrong',
        );
      }
      return serveJobData(view, path, response);
    }
    const file = PAGE_FILES.get(path);
    if (!file) return sendText(response, 404, 'not found');
    send(response, 200, file.type, await readFile(join(PAGE_FOLDER, file.name)));
  }

  server.on('request', (request, response) => {
    // The query is dropped unread, so a token pasted into it cannot reach the log.
    const [path] = (request.url ?? '').split('?');
    for (const [name, value] of Object.entries(HEADERS)) response.setHeader(name, value);
    serve(request, path, response).catch((error: unknown) => {
      if (response.destroyed) return;
      const status = error instanceof Refusal ? STATUS_OF_REFUSAL[error.code] : undefined;
      if (!status) logger.error({ err: error, path }, 'an HTTP request failed');
      if (response.headersSent) response.destroy();
      else sendText(response, status ?? 500, status ? messageOf(error) : "failed; see the master's log");
    });
  });

  return {
    address: hostAndPort(host, (server.address() as AddressInfo).port),
    async close() {
      metrics.stop();
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      await closed;
    },
  };
}

function parseAddress(listen: string): { host: string; port: number } {
  const match = /^(?:\[(.+)\]|([^:]+)):(\d+)$/.exec(listen);
  if (!match) throw new UsageError(`cannot listen on ${listen}: write the address as HOST:PORT`);
  return { host: match[1] ?? match[2], port: Number(match[3]) };
}

function createServer({ tls }: Security): http.Server {
  if (!tls) return http.createServer();
  // A probe has no certificate to show, so the handshake lets it pass and only job data demands one.
  const { ca, cert, key, mutual } = tls;
  return https.createServer({ ca, cert, key, requestCert: mutual, rejectUnauthorized: false });
}

function send(response: http.ServerResponse, status: number, type: string, body: string | Buffer): void {
  response.writeHead(status, { 'content-type': type }).end(body);
}

function sendText(response: http.ServerResponse, status: number, text: string): void {
  send(response, status, 'text/plain; charset=utf-8', `${text}\n`);
}
