import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ask, EDGE_LIST, expectedDistances } from '../containers/stalling-job';
import { S3Server } from '../shared/files/s3-server';
import { superstep, temporaryFolder } from '../support/command';
import { RedisProcess } from '../support/redis';
import { chunkFiles, kindsOf, s3Env } from '../support/stores';
import { expectBaseToWork, masterList, startAll, withRole } from './base-behaviour';
import { Manifests } from './manifests';
import { Pod, secretsOfManual } from './pods';
import { giveProcessSandboxes } from './process-sandboxes';

test('the base runs jobs on an S3 store while a worker, the leader and Redis are each replaced', async () => {
  const s3 = new S3Server();
  const store = { ...s3Env(await s3.listen()), SUPERSTEP_STORE: 's3://bucket/superstep' };
  await expectBaseToWork(giveProcessSandboxes, { 'superstep-store': store });
  expect(kindsOf([...s3.objects.keys()])).toContain('result');
}, 180_000);

test('the external-redis overlay runs a job with mutual TLS, a data volume and a store volume', async () => {
  const secrets = secretsOfManual();
  const redis = await RedisProcess.start([`requirepass ${secrets.superstep['redis-password']}`]);

  const tls = temporaryFolder();
  const request = '-x509 -newkey rsa:2048 -nodes -subj /CN=superstep -addext subjectAltName=DNS:superstep';
  execFileSync('openssl', `req ${request} -keyout key -out cert`.split(' '), { cwd: tls, stdio: 'pipe' });
  const [cert, key] = ['cert', 'key'].map((name) => readFileSync(join(tls, name), 'utf8'));
  secrets['superstep-tls'] = { 'ca.crt': cert, 'tls.crt': cert, 'tls.key': key };

  const manifests = Manifests.customised({
    resources: ['../kubernetes/overlays/external-redis'],
    components: ['tls', 'data-volume', 'store-volume'].map((name) => `../kubernetes/components/${name}`),
    configMapGenerator: [
      { name: 'superstep', behavior: 'merge', literals: [`SUPERSTEP_REDIS=${redis.url}`] },
    ],
  });
  const pods = Pod.allOf(manifests, secrets);
  const store = temporaryFolder();
  giveProcessSandboxes(pods, {
    'superstep-data': temporaryFolder({ 'edges.txt': EDGE_LIST }),
    'superstep-store': store,
  });
  await startAll(pods);

  const env = {
    SUPERSTEP_MASTER: masterList(withRole(pods, 'master')),
    SUPERSTEP_TOKEN: secrets.superstep.token,
    SUPERSTEP_TLS_CA: join(tls, 'cert'),
    SUPERSTEP_TLS_SERVER_NAME: 'superstep',
  };
  const certified = { ...env, SUPERSTEP_TLS_CERT: join(tls, 'cert'), SUPERSTEP_TLS_KEY: join(tls, 'key') };
  const run = ['run', 'sssp', '--param', 'source=0', '--edges', 'data://edges.txt', '--workers', '2'];
  expect(await ask(certified, run)).toBe(expectedDistances());
  expect(kindsOf(chunkFiles(store))).toContain('result');
  expect((await superstep(['jobs', '--reconnect-timeout', '1'], { env })).status).toBe(1);
}, 120_000);
