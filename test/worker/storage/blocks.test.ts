import { allocateBlock, openBlock, subBlock } from '../../../worker/storage/blocks';

/** Slot 2 has the neighbors 0 and 7, and slot 5 has 7. */
const STORED = [1, 2, 3, 0, /* rows */ 2, 5, /* ends */ 2, 3, /* neighbors */ 0, 7, 7];
const bytesOf = (words) => Buffer.concat(words.map((word) => Buffer.from([word, 0, 0, 0])));
const contents = ({ rows, ends, neighbors }) => [[...rows], [...ends], [...neighbors]];

test('a block is written as version 1 says', () => {
  const block = allocateBlock(2, 3);
  block.rows.set([2, 5]);
  block.ends.set([2, 3]);
  block.neighbors.set([0, 7, 7]);
  expect(Buffer.from(block.bytes)).toEqual(bytesOf(STORED));
});

test.each([0, 1])('stored bytes open at the offset %i', (offset) => {
  const bytes = new Uint8Array([...Array(offset).fill(9), ...bytesOf(STORED)]).subarray(offset);
  expect(contents(openBlock(bytes))).toEqual([
    [2, 5],
    [2, 3],
    [0, 7, 7],
  ]);
});

test('a block of a later version, or one cut short, is refused', () => {
  expect(() => openBlock(bytesOf([2, ...STORED.slice(1)]))).toThrow('stored in format 2');
  expect(() => openBlock(bytesOf(STORED.slice(0, -1)))).toThrow('not as long as its header says');
});

test('a part of a block has no empty row', () => {
  expect(contents(subBlock(openBlock(bytesOf(STORED)), Uint32Array.of(2)))).toEqual([[5], [1], [7]]);
});
