import { execFileSync, spawnSync } from 'node:child_process';
import { COMMAND, superstep, temporaryFolder } from '../support/command';

// Vertex v has the edges v -> v + 1 up to v -> v + 400, around a ring, so every vertex has the same rank.
const VERTICES = 2000;
const RING = Array.from({ length: 400 * VERTICES }, (_, i) => {
  const src = i % VERTICES;
  return `${src} ${(src + 1 + Math.floor(i / VERTICES)) % VERTICES}\n`;
}).join('');
const WARNING = /warning: the job has reached \d+ MiB on a worker whose memory budget is 20 MiB/g;

test('a job that cannot be kept within its budget is warned once, and gives the same bytes (quick)', async () => {
  const cwd = temporaryFolder({ 'ring.txt': RING });
  const run = (...options: string[]) =>
    superstep(
      ['run', 'pagerank', '--edges', 'ring.txt', '--threads', '2', '--checkpoint-every', '1', ...options],
      { cwd },
    );
  const [usual, tight] = [await run(), await run('--memory-budget', '20MiB')];
  expect(usual.stderr).not.toMatch('warning');
  expect(tight.stderr.match(WARNING)).toHaveLength(1);
  expect(tight.stdout).toBe(usual.stdout);
  const ranks = tight.stdout
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => Number(line.split(',')[1]));
  expect(ranks).toEqual(Array(VERTICES).fill(expect.closeTo(1 / VERTICES, 12)));
});

// The disk is a small tmpfs, in a mount namespace of the test's own.
const canMount = spawnSync('unshare', ['-rm', 'true']).status === 0;
(canMount ? test : test.skip)('a full disk is a clear error, and what was stored stays whole', () => {
  const cwd = temporaryFolder({ 'ring.txt': RING, 'small.txt': '1 2\n2 3\n' });
  const script = `
    mkdir disk && mount -t tmpfs -o size=1m tmpfs disk
    export SUPERSTEP_HOME=$PWD/disk
    superstep() { "${process.execPath}" "${COMMAND}" "$@" 2>&1 | grep -E '^(error|[0-9]+,)'; }
    superstep load kept --edges small.txt
    superstep load kept --edges ring.txt --replace
    TMPDIR=$PWD/disk superstep run wcc --edges ring.txt --memory-budget 20MiB
    superstep run degrees --graph kept`;
  expect(
    execFileSync('unshare', ['-rm', 'bash', '-c', script], { cwd, encoding: 'utf8' }).trim().split('\n'),
  ).toEqual([
    expect.stringMatching(/^error: .*disk.*no space left on device/),
    expect.stringMatching(/^error: what does not fit in the memory budget .*no space left on device.*TMPDIR/),
    '1,1',
    '2,2',
    '3,1',
  ]);
});
