import { shown } from '../text/rows';
import { DocumentError, lineAt } from './document-text';

/** Walks a text by patterns, which must be sticky, and passes over spaces and comments between them. */
export class Scanner {
  at = 0;

  constructor(
    readonly text: string,
    /** One run of spaces, or one comment. */
    private readonly gap: RegExp,
  ) {
    this.moveTo(0);
  }

  get isAtEnd(): boolean {
    return this.at >= this.text.length;
  }

  /** The next character. */
  get next(): string | undefined {
    return this.text[this.at];
  }

  moveTo(offset: number): void {
    const { gap, text } = this;
    for (gap.lastIndex = this.at = offset; gap.test(text);) this.at = gap.lastIndex;
  }

  /** The match, if the text goes on with one. */
  take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    if (!pattern.test(this.text)) return undefined;
    const match = this.text.slice(this.at, pattern.lastIndex);
    this.moveTo(pattern.lastIndex);
    return match;
  }

  skip(mark: string): boolean {
    if (!this.text.startsWith(mark, this.at)) return false;
    this.moveTo(this.at + mark.length);
    return true;
  }

  expected(what: string): never {
    if (this.isAtEnd) this.fail(`the file ends where ${what} should be; it may be truncated`);
    this.fail(
      `found ${shown(/^\S*/.exec(this.text.slice(this.at, this.at + 30))![0])} where ${what} should be`,
    );
  }

  fail(message: string, at = this.at): never {
    throw new DocumentError(message, lineAt(this.text, at));
  }
}
