import type { ResultChunk } from './result-chunk';

export type Score = number | bigint;

/** Keeps the rows with the highest scores, in memory for twice their count. Of equal ones the earlier wins. */
export class Ranking {
  private best: { score: Score; cells: unknown[] }[] = [];
  private lowest?: Score;

  constructor(private readonly count: number) {}

  offer(score: Score, chunk: ResultChunk, row: number): void {
    if (this.lowest !== undefined && score <= this.lowest) return;
    this.best.push({ score, cells: chunk.map((column) => column[row]) });
    if (this.best.length >= 2 * this.count) this.prune();
  }

  /** Highest first. */
  rows(): unknown[][] {
    this.prune();
    return this.best.map(({ cells }) => cells);
  }

  private prune(): void {
    this.best.sort((a, b) => (a.score > b.score ? -1 : a.score < b.score ? 1 : 0));
    this.best = this.best.slice(0, this.count);
    this.lowest = this.best[this.count - 1]?.score;
  }
}
