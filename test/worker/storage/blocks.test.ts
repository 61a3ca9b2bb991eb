import { cutIntoBlocks, EdgeBlock, subBlock } from '../../../worker/storage/blocks';

/** Slot 2 has the neighbors 0 and 7, and slot 5 has 7. */
const STORED = [1, 2, 3, 0, /* rows */ 2, 5, /* ends */ 2, 3, /* neighbors */ 0, 7, 7];
const bytesOf = (words) => Buffer.concat(words.map((word) => Buffer.from([word, 0, 0, 0])));
const contents = ({ rows, ends, neighbors }) => [[...rows], [...ends], [...neighbors]];

test('a block is written as version 1 says', () => {
  const [block] = cutIntoBlocks(Uint32Array.of(0, 0, 0, 2, 2, 2, 3), Uint32Array.of(0, 7, 7));
  expect(Buffer.from(block.bytes())).toEqual(bytesOf(STORED));
});

test.each([0, 1])('stored bytes open at the offset %i', (offset) => {
  const bytes = new Uint8Array([...Array(offset).fill(9), ...bytesOf(STORED)]).subarray(offset);
  expect(contents(new EdgeBlock(bytes))).toEqual([
    [2, 5],
    [2, 3],
    [0, 7, 7],
  ]);
});

test('a block of a later version, or one cut short, is refused', () => {
  expect(() => new EdgeBlock(bytesOf([2, ...STORED.slice(1)]))).toThrow('stored in format 2');
  expect(() => new EdgeBlock(bytesOf(STORED.slice(0, -1)))).toThrow('not as long as its header says');
});

test('a part of a block has no empty row', () => {
  expect(contents(subBlock(new EdgeBlock(bytesOf(STORED)), Uint32Array.of(2)))).toEqual([[5], [1], [7]]);
});
