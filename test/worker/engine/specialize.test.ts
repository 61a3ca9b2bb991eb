import { spawnSync } from 'node:child_process';
import { COMPILE_AT_ONCE } from '../../../worker/engine/kernels/specialize';

/** Gets V8 to compile loops around a function that only the wide limits have room for. */
const INLINING = `
  const { withRoomToInline } = require(${JSON.stringify(require.resolve('../../../dist/worker/engine/kernels/specialize'))});
  const step = 'function step(x) {' + 'x = (x * 3 + 1) | 0;'.repeat(70) + 'return x; }';
  const loop = 'return (x) => { for (let i = 0; i < 20; i++) x = step(step(x)); return x; }';
  for (let copy = 0; copy < 60; copy++) {
    const run = new Function(step + loop + '//' + copy)();
    for (let i = 0; i < 300; i++) withRoomToInline(() => run(i));
  }`;

test.each([
  ['in the background', []],
  ['at once', [COMPILE_AT_ONCE]],
])('kernels do not abort a process that compiles %s', (_, flags) => {
  const outcome = spawnSync(process.execPath, [...flags, '--eval', INLINING], { encoding: 'utf8' });
  expect(outcome).toMatchObject({ status: 0, stderr: '' });
});
