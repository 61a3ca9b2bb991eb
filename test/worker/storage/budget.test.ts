import { budget } from '../../../worker/storage/budget';
import { Spillable } from '../../../worker/storage/spillable';
import { SpillableValues } from '../../../worker/storage/spillable-values';
import { PagePool } from '../../../worker/engine/partition/page-pool';
import { Spool } from '../../../worker/engine/partition/spool';

const MIB = 2 ** 20;
let residentMib: number;
let written: jest.SpyInstance;
const onExceeded = jest.fn();
const writtenMib = () => written.mock.calls.reduce((bytes, call) => bytes + call[3], 0) / MIB;
const filled = (byte: number) => new Spillable(new Uint8Array(MIB).fill(byte), (bytes) => bytes);

function grow(toMib: number) {
  residentMib = toMib;
  budget.look();
}

beforeEach(() => {
  let nowMs = 0;
  residentMib = 10;
  jest.spyOn(performance, 'now').mockImplementation(() => (nowMs += 1000));
  written = jest.spyOn(require('node:fs'), 'writeSync');
  jest.spyOn(process.memoryUsage, 'rss').mockImplementation(() => (residentMib - writtenMib()) * MIB);
  onExceeded.mockClear();
  budget.set({ bytes: 100 * MIB, threads: 1, onExceeded });
});

afterEach(() => jest.restoreAllMocks());

test('nothing goes to disk below four fifths of the budget, and above it only what gets back to three quarters', () => {
  const all = Array.from({ length: 30 }, (_, i) => filled(i));
  grow(80);
  expect(writtenMib()).toBe(0);
  grow(85);
  expect(writtenMib()).toBe(10);
  expect(all.map((each) => each.get()[MIB - 1])).toEqual([...all.keys()]);
  expect(onExceeded).not.toHaveBeenCalled();
});

test('what was read from disk stays good however much is read after it', () => {
  grow(119);
  const read = Array.from({ length: 20 }, (_, i) => filled(i)).map((each) => each.get());
  expect(writtenMib()).toBe(20);
  expect(read.map(([first]) => first)).toEqual([...read.keys()]);
});

test('a process that stays a fifth beyond its budget is told once', () => {
  grow(120);
  expect(onExceeded).not.toHaveBeenCalled();
  grow(121);
  grow(300);
  expect(onExceeded.mock.calls).toEqual([[121 * MIB]]);
});

test('a few records are read from disk without the rest', () => {
  grow(110);
  const columns = [new Float64Array([1, 2, 3, 4]), new Float64Array([-0, NaN, 7, 8])];
  const values = new SpillableValues({ fields: ['a', 'b'], columns, length: 4 });
  const read = jest.spyOn(require('node:fs'), 'readSync');
  expect(values.slice(0, 2)).toEqual({
    fields: ['a', 'b'],
    columns: columns.map((each) => each.slice(0, 2)),
    length: 2,
  });
  expect(read.mock.calls.map((call) => call[3])).toEqual([16, 16]);
});

test('spools give their bytes back in order when their pool goes to disk in mid-use', () => {
  const pool = new PagePool();
  const spools = [0, 1, 2].map(() => ({ spool: new Spool(pool), written: 0, read: 0 }));
  const write = (each: (typeof spools)[0], count: number) =>
    each.spool.write(new Uint32Array(count).map(() => each.written++));
  const misread = (each: (typeof spools)[0], count: number) =>
    each.spool.read(new Uint32Array(count)).filter((word) => word !== each.read++).length;

  for (let round = 0; round < 20; round++) for (const each of spools) write(each, 70_001);
  expect(spools.map((each) => misread(each, 5003))).toEqual([0, 0, 0]);
  expect(pool.byteLength).toBe(16 * MIB);
  grow(115);
  expect(pool.byteLength).toBe(4 * MIB);
  for (let round = 0; round < 10; round++) for (const each of spools) write(each, 70_001);
  expect(pool.byteLength).toBe(4 * MIB);
  expect(spools.map((each) => misread(each, each.written - each.read))).toEqual([0, 0, 0]);
});
