import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { statusPageLink } from '../../../master/http/link';
import { ownRequestCheck } from '../../../master/http/own-request';
import { makeCertificates } from '../../support/certificates';
import { until } from '../../support/wait';
import { job, superstep } from './events';
import { serve, SIGNED_IN, TOKEN } from './serving';

const JOB_DATA = ['/api/cluster', '/api/jobs/j1/events', '/api/jobs/j1/top'];

describe('probes', () => {
  test('a leader is healthy and ready, and a standby only healthy', async () => {
    const { get, view } = await serve();
    const statuses = async () => [(await get('/healthz')).status, (await get('/readyz')).status];
    expect(await statuses()).toEqual([200, 200]);
    view.leads = false;
    expect(await statuses()).toEqual([200, 503]);
  });
});

describe('job data', () => {
  test.each(JOB_DATA)('%s needs the token, in the header', async (path) => {
    const { get } = await serve();
    for (const response of [
      await get(path),
      await get(path, { authorization: `Bearer ${TOKEN}x` }),
      await get(`${path}?token=${TOKEN}`),
    ]) {
      expect(response).toMatchObject({ status: 401, body: 'the token is missing or wrong\n' });
    }
  });

  test('events stream as they happen, after the job itself', async () => {
    const { open, view } = await serve();
    const lines = createInterface(await open('/api/jobs/j1/events', SIGNED_IN))[Symbol.asyncIterator]();
    const next = async () => JSON.parse((await lines.next()).value);
    expect(await next()).toEqual([job()]);
    view.emit(superstep(0));
    expect(await next()).toEqual([superstep(0)]);
  });

  test('a watcher that leaves is forgotten, without an error in the log', async () => {
    const { open, view, log } = await serve();
    const before = view.events.listenerCount('event');
    const response = await open('/api/jobs/j1/events', SIGNED_IN);
    expect(view.events.listenerCount('event')).toBe(before + 1);
    response.destroy();
    await until('the watch ends', () => view.events.listenerCount('event') === before);
    expect(log).toEqual([]);
  });

  test('closing does not wait for watchers', async () => {
    const { open, close } = await serve();
    const response = await open('/api/jobs/j1/events', SIGNED_IN);
    const cut = new Promise((resolve) => response.resume().on('error', resolve));
    await close();
    expect(await cut).toMatchObject({ code: 'ECONNRESET' });
  });

  test("the master's refusals keep their reason", async () => {
    const { get, view } = await serve();
    expect(await get('/api/jobs/j2/events', SIGNED_IN)).toMatchObject({
      status: 404,
      body: 'there is no job j2\n',
    });
    view.leads = false;
    expect(await get('/api/cluster', SIGNED_IN)).toMatchObject({
      status: 503,
      body: 'this master is a standby\n',
    });
  });

  test('an unexpected error is logged without the token, and its text is not served', async () => {
    const { get, view, log } = await serve();
    view.list = () => {
      throw new Error('inner detail');
    };
    const response = await get(`/api/cluster?token=${TOKEN}`, SIGNED_IN);
    expect(response.status).toBe(500);
    expect(response.body).not.toContain('inner detail');
    expect(log.join()).toContain('inner detail');
    expect(log.join()).not.toContain(TOKEN);
  });
});

describe('Host and Origin', () => {
  test.each(['/', '/healthz', '/metrics', ...JOB_DATA])(
    '%s refuses foreign ones, even with the token',
    async (path) => {
      const { get } = await serve();
      expect((await get(path, { ...SIGNED_IN, host: 'foreign.example' })).status).toBe(403);
      expect((await get(path, { ...SIGNED_IN, origin: 'http://foreign.example' })).status).toBe(403);
    },
  );

  test.each([
    ['localhost:9999', undefined, true],
    ['[::1]:7471', undefined, true],
    ['10.1.2.3:7471', undefined, true],
    ['Master:7471', undefined, true],
    ['localhost:7471', 'http://localhost:7471', true],
    ['localhost:7471', 'https://graphs.example', true],
    ['10.1.2.4:7471', undefined, false],
    ['localhost.foreign.example', undefined, false],
    ['foreign.example@localhost', undefined, false],
    [undefined, undefined, false],
    ['localhost:7471', 'http://localhost:8080', false],
    ['localhost:7471', 'null', false],
  ])('Host %s with Origin %s, arriving at 10.1.2.3, is accepted: %s', (host, origin, expected) => {
    const isOwn = ownRequestCheck('::', ['master', 'graphs.example']);
    expect(isOwn({ headers: { host, origin }, socket: { localAddress: '::ffff:10.1.2.3' } })).toBe(expected);
  });

  test('further hosts can be allowed', async () => {
    const { get } = await serve({ allowedHosts: ['master'] });
    expect((await get('/healthz', { host: 'master:7471' })).status).toBe(200);
  });
});

describe('the page', () => {
  test('is served whole from the package, under a policy that allows nothing else', async () => {
    const { get } = await serve();
    const { body, headers } = await get('/');
    const files = [...body.matchAll(/(?:src|href)="([^"#]+)"/g)].map(([, file]) => file);
    expect(new Set(files)).toEqual(new Set(['icon.svg', 'main.css', 'main.js']));
    for (const file of files) expect((await get(`/${file}`)).status).toBe(200);
    expect(headers['content-security-policy']).toContain("default-src 'none'");
    expect(headers['content-security-policy']).not.toMatch(/unsafe|\*|https?:/);
  });

  test('other files and other methods are not served', async () => {
    const { get } = await serve();
    expect((await get('/server.js')).status).toBe(404);
    expect((await get('/api/cluster', SIGNED_IN, { method: 'POST' })).status).toBe(405);
  });

  test('its link carries the token in the fragment alone', () => {
    expect(statusPageLink('127.0.0.1:7471', { token: 'a+b&c' }, 'j1')).toBe(
      'http://127.0.0.1:7471/#token=a%2Bb%26c&job=j1',
    );
  });
});

describe('listening', () => {
  test('a taken port, a malformed address and a malformed allowed host are usage errors', async () => {
    const { address } = await serve();
    const usage = (text) => ({ kind: 'usage', message: expect.stringContaining(text) });
    await expect(serve({ listen: address })).rejects.toMatchObject(usage('EADDRINUSE'));
    await expect(serve({ listen: '7471' })).rejects.toMatchObject(usage('HOST:PORT'));
    await expect(serve({ allowedHosts: ['https://a.example/'] })).rejects.toMatchObject(usage('a.example'));
  });

  test('with mutual TLS, job data needs a client certificate and probes do not', async () => {
    const paths = makeCertificates();
    const [ca, cert, key] = [paths.ca, paths.cert, paths.key].map((path) => readFileSync(path, 'utf8'));
    const { get } = await serve({ security: { token: TOKEN, tls: { ca, cert, key, mutual: true } } });
    expect((await get('/readyz', {}, { ca })).status).toBe(200);
    expect((await get('/api/cluster', SIGNED_IN, { ca })).status).toBe(403);
    expect((await get('/api/cluster', SIGNED_IN, { ca, cert, key })).status).toBe(200);
  });
});
