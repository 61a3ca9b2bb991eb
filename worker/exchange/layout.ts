/** The partitions of each thread of each member: `layout[member][thread]`. */
export type Layout = readonly (readonly (readonly number[])[])[];

/** `holders` gives each partition's member, and a member deals its partitions out to its threads in turn. */
export function layoutOf(holders: readonly number[], threadCounts: readonly number[]): Layout {
  return threadCounts.map((count, member) => {
    const threads = Array.from({ length: count }, (): number[] => []);
    const held = [...holders.keys()].filter((partition) => holders[partition] === member);
    held.forEach((partition, i) => threads[i % count].push(partition));
    return threads;
  });
}
