/** Written last, as Hadoop and Spark do. Ours names the job that wrote the folder. */
export const SUCCESS_FILE = '_SUCCESS';

/** A place for the part files of one job's result. */
export interface PartFolder {
  /** The names of what the folder holds now, staged parts aside. */
  entries(): Promise<string[]>;
  /** The text of its success file, if it has one. */
  successText(): Promise<string | undefined>;
  stage(name: string, content: AsyncIterable<Uint8Array> | Iterable<Uint8Array>): Promise<void>;
  stagedSize(name: string): Promise<number>;
  /** Replaces the folder's content with staged parts under their final names. The staged parts stay. */
  publish(parts: { staged: string; name: string }[], successText: string): Promise<void>;
  removeStaged(): Promise<void>;
  describeError(error: unknown): string;
}

export function successFileText(job: string | undefined): string {
  return `${JSON.stringify({ writer: 'superstep', version: 1, job })}\n`;
}

export function isOurSuccessFile(text: string | undefined): boolean {
  return text?.startsWith('{"writer":"superstep",') ?? false;
}
