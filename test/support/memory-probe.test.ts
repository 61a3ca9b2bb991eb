import { join } from 'node:path';
import { TestProcess } from './processes';
import { until } from './wait';

const MIB = 2 ** 20;
const HELD_BYTES = 16 * MIB;
/** Takes its buffers after the first reading, and drops them after the second. */
const PROGRAM = `
  let readings = 0;
  process.on('SIGUSR2', () => {
    globalThis.held = ++readings === 1 && Array.from({ length: 256 }, () => Buffer.alloc(${HELD_BYTES / 256}));
  });
  setTimeout(() => {}, 60_000);
  console.log('ready');`;

test('live memory counts the buffers that a process holds, and not those that it has dropped', async () => {
  const probe = join(__dirname, 'memory-probe.js');
  const child = new TestProcess(process.execPath, ['--expose-gc', '--require', probe, '--eval', PROGRAM]);
  await child.prints(/ready/);
  const readings: number[] = [];
  for (let i = 0; i < 3; i++) {
    child.signal('SIGUSR2');
    readings.push((await until('it has logged its memory', () => child.logged('memory')[i])).live);
  }
  const [before, holding, dropped] = readings;
  expect(Math.abs(holding - before - HELD_BYTES)).toBeLessThan(MIB);
  expect(Math.abs(dropped - before)).toBeLessThan(MIB);
});
