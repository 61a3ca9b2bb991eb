import { once } from 'node:events';
import type { ServerResponse } from 'node:http';
import { rankedColumn } from '../../shared/results/shape';
import { Refusal } from '../refusal';
import type { MasterView, WatchEvent } from '../view';
import { topRows, type TopRows } from './top-rows';

const LISTED_JOBS = 200;

/** Serves /api/…, which is private to the page and may change with any release. */
export async function serveJobData(view: MasterView, path: string, response: ServerResponse): Promise<void> {
  const gone = new AbortController();
  response.once('close', () => gone.abort());
  const [, job, part] = /^\/api\/jobs\/([\w.-]+)\/(events|spec|top)$/.exec(path) ?? [];

  if (path === '/api/cluster') sendJson(response, { ...view.list(LISTED_JOBS), graphs: await view.graphs() });
  else if (part === 'spec') sendJson(response, view.spec(job));
  else if (part === 'top') sendJson(response, await topRowsOf(view, job, gone.signal));
  else if (part === 'events') await streamEvents(view, job, response, gone.signal);
  else throw new Refusal('NOT_FOUND', 'there is no such job');
}

function topRowsOf(view: MasterView, job: string, signal: AbortSignal): Promise<TopRows> {
  // Without a result, it is reading the chunks that says why there is none.
  const columns = view.status(job).result?.columns ?? [];
  return topRows(view.resultChunks(job), rankedColumn(columns), signal);
}

function sendJson(response: ServerResponse, value: unknown): void {
  response.writeHead(200, { 'content-type': 'application/json' }).end(JSON.stringify(value));
}

/** One batch of events a line. Not server-sent events: EventSource could carry the token only in its URL. */
async function streamEvents(view: MasterView, job: string, response: ServerResponse, signal: AbortSignal) {
  // The job comes first, because a long job's oldest events are no longer kept.
  const current: WatchEvent[] = [{ event: 'job', job: view.status(job) }];
  response.writeHead(200, { 'content-type': 'application/x-ndjson', 'x-accel-buffering': 'no' });
  response.write(`${JSON.stringify(current)}\n`);
  for await (const events of view.watch(job, signal)) {
    if (!response.write(`${JSON.stringify(events)}\n`)) await once(response, 'drain', { signal });
  }
  response.end();
}
