export { bfs, type BfsOptions } from './bfs';
export { maxValue, type MaxValueOptions } from './max-value';
export { pagerank, type PagerankOptions } from './pagerank';
export { type ShortestPath, sssp, type SsspOptions } from './sssp';
export { wcc, type WccOptions } from './wcc';
