const SAMPLE = 32;

/** About how many bytes a value takes when encoded. Long arrays are sampled, so it is cheap for any column. */
export function estimateBytes(value: unknown): number {
  if (typeof value === 'string') return value.length + 2;
  if (typeof value !== 'object' || value === null) return 5;
  if (ArrayBuffer.isView(value)) return value.byteLength;
  if (value instanceof Map) return value.size * estimateBytes(value.entries().next().value) + 2;
  if (value instanceof Set) return value.size * estimateBytes(value.values().next().value) + 2;
  const members = Array.isArray(value) ? value : Object.values(value);
  const taken = Math.min(members.length, SAMPLE);
  let bytes = 0;
  // Samples sit mid-stride, because a column starts with its busiest vertex.
  for (let i = 0; i < taken; i++)
    bytes += estimateBytes(members[Math.floor(((i + 0.5) * members.length) / taken)]);
  return taken === 0 ? 2 : Math.ceil((bytes / taken) * members.length);
}
