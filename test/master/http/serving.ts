import { EventEmitter, on } from 'node:events';
import * as http from 'node:http';
import * as https from 'node:https';
import { text } from 'node:stream/consumers';
import pino from 'pino';
import { startHttp } from '../../../master/http/server';
import { Refusal } from '../../../master/refusal';
import { onCleanup } from '../../support/cleanup';
import { jobOf } from './events';

export const TOKEN = 'the-cluster-token';
export const SIGNED_IN = { authorization: `Bearer ${TOKEN}` };

/** A master with the one job `j1`, whose events and result the test supplies. */
export class ScriptedView {
  leads = true;
  jobs = [jobOf()];
  workers = [{ id: 'secret-worker' }];
  chunks = [];
  readonly events = new EventEmitter();

  isLeader = () => this.leads;

  emit(...events) {
    for (const event of events) this.events.emit('event', event);
  }

  observe(listener) {
    const tell = (event) => listener('j1', event);
    this.events.on('event', tell);
    return () => this.events.off('event', tell);
  }

  async graphs() {
    return [];
  }

  list() {
    if (!this.leads) throw new Refusal('UNAVAILABLE', 'this master is a standby');
    return { jobs: this.jobs, workers: this.workers };
  }

  status(id) {
    const found = this.list().jobs.find((each) => each.id === id);
    if (!found) throw new Refusal('NOT_FOUND', `there is no job ${id}`);
    return found;
  }

  spec(id) {
    return { name: this.status(id).name };
  }

  watch(_id, signal) {
    return on(this.events, 'event', { signal });
  }

  async *resultChunks(id) {
    this.status(id);
    yield* this.chunks;
  }
}

export async function serve(settings = {}) {
  const view = new ScriptedView();
  const log = [];
  const logger = pino({ level: 'trace' }, { write: (line) => log.push(line) });
  const all = { listen: '127.0.0.1:0', security: { token: TOKEN }, logger, view, ...settings };
  const server = await startHttp(all);
  onCleanup(server.close);

  const open = (path, headers = {}, options = {}) =>
    new Promise<http.IncomingMessage>((resolve, reject) => {
      const [client, scheme] = all.security.tls ? [https, 'https'] : [http, 'http'];
      client
        .request(`${scheme}://${server.address}${path}`, { headers, agent: false, ...options }, resolve)
        .on('error', reject)
        .end();
    });
  async function get(path, headers = {}, options = {}) {
    const response = await open(path, headers, options);
    return { status: response.statusCode, headers: response.headers, body: await text(response) };
  }
  return { ...server, view, log, open, get };
}
