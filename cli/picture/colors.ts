export const INK = '#1f2933';
export const MUTED = '#616e7c';
export const FAINT = '#c3cad3';
export const EDGE = '#8793a1';
export const ACCENT = '#d9480f';
export const PLAIN = '#3f6fae';

/** Neighbors in the list differ most, since the first few are the ones that most pictures have. */
export const GROUP_COLORS = [
  ...['#3b75c4', '#f08c2e', '#3aa16b', '#d9485a', '#8e62c6', '#26b3c4', '#e3bd2b', '#e583bd'],
  ...['#8f5f43', '#9ac546', '#243f77', '#8c2350', '#9fc3ee', '#1b625a', '#f5b99a', '#7c7a1e'],
];

/** Both darken towards the values that matter, so they also read in grey. */
export const SCORE_RAMP = ['#b9d7ea', '#62a9d4', '#3a6fc0', '#54389c', '#7d1158'];
export const DISTANCE_RAMP = ['#6a1260', '#c2305a', '#ee7339', '#f3b94b', '#b7d98b'];

/** The color at a share from 0 to 1 along a ramp. */
export function colorAt(ramp: string[], share: number): string {
  const position = share * (ramp.length - 1);
  const low = Math.min(Math.floor(position), ramp.length - 2);
  const channels = [1, 3, 5].map((at) => {
    const [from, to] = [ramp[low], ramp[low + 1]].map((color) => parseInt(color.slice(at, at + 2), 16));
    return Math.round(from + (to - from) * (position - low));
  });
  return `#${Buffer.from(channels).toString('hex')}`;
}
