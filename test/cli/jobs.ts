export const EXAMPLE = [
  ...['examples/shortest-paths/job.ts', '--edges', 'examples/shortest-paths/edges.txt'],
  ...['--param', 'source=5'],
];

export const EXAMPLE_RESULT = 'id,value\n1,15\n2,12\n3,8\n4,14\n5,0\n6,3\n';

/** A job file whose Pregel run sends 1 along every edge once, unless `overrides` says otherwise. */
export function pregelJob(overrides: string): string {
  const defaults = `{ initialMsg: 0, maxIterations: 1, vprog: (id, value, message) => value + message, sendMsg: (edge) => edge.sendToDst(1), mergeMsg: (a, b) => a + b }`;
  return `export default (graph) => graph.mapVertices(() => 0).pregel({ ...${defaults},\n  ${overrides},\n});\n`;
}

/** Says "going", and then never ends. */
export const ENDLESS_JOB = pregelJob(`
  maxIterations: Infinity,
  vprog: (id, value, message, { superstep }) => (superstep === 1 && console.log('going'), value)`);
