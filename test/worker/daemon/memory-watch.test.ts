import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { MemoryGroup } from '../../../worker/daemon/memory-group';
import { MemoryWatch } from '../../../worker/daemon/memory-watch';
import { onCleanup } from '../../support/cleanup';
import { temporaryFolder } from '../../support/command';

test.each([
  ['version 2', '0::/system.slice/worker', 'system.slice/worker/memory', 'events'],
  ['version 2 in a container', '0::/', 'memory', 'events'],
  ['version 1', '5:cpu:/\n4:memory:/worker\n0::/', 'memory/worker/memory', 'oom_control'],
  ['version 1 in a container', '4:memory:/docker/abc', 'memory/memory', 'oom_control'],
])('kills are counted in a control group of %s', (_, membership, files, counters) => {
  const root = temporaryFolder({
    'proc/self/cgroup': membership,
    [`sys/fs/cgroup/${files}.stat`]: 'anon 1',
    [`sys/fs/cgroup/${files}.${counters}`]: 'oom_kill_disable 0\noom 5\noom_kill 3\n',
  });
  expect(MemoryGroup.find(root)!.killCount()).toBe(3);
});

test('other systems have no group', () => {
  expect(MemoryGroup.find(temporaryFolder())).toBeUndefined();
});

function watch(files: Record<string, string>) {
  jest.useFakeTimers();
  onCleanup(() => jest.useRealTimers());
  const folder = temporaryFolder(files);
  const onNearlyFull = jest.fn();
  return { folder, onNearlyFull, watch: new MemoryWatch(new MemoryGroup(folder), onNearlyFull) };
}

test('a kill explains the end of one process, and only soon after', () => {
  const { folder, watch: kills } = watch({ 'memory.events': 'oom_kill 3' });
  expect(kills.claimKill()).toBe(false);
  writeFileSync(join(folder, 'memory.events'), 'oom_kill 4');
  expect([kills.claimKill(), kills.claimKill()]).toEqual([true, false]);
  writeFileSync(join(folder, 'memory.events'), 'oom_kill 5');
  jest.advanceTimersByTime(12_000);
  expect(kills.claimKill()).toBe(false);
});

test.each([
  ['is nearly full', {}, true],
  ['is full of cached files', { 'memory.stat': 'anon 500\nfile 500\nshmem 0' }, false],
  ['has no limit', { 'memory.max': 'max' }, false],
  ['can swap', { 'memory.swap.max': 'max' }, false],
  ['would lose only its largest process', { 'memory.oom.group': '0' }, false],
])('whether a job must go when the group %s', (_, files, mustGo) => {
  const { onNearlyFull } = watch({
    'memory.oom.group': '1\n',
    'memory.max': '1000\n',
    'memory.swap.max': '0\n',
    'memory.stat': 'anon 900\nfile 90\nshmem 60\n',
    ...files,
  });
  jest.advanceTimersByTime(50);
  expect(onNearlyFull.mock.calls.length > 0).toBe(mustGo);
});
