import { oneLine, printable } from './text';

const REDRAW_MS = 100;
const PIPED_PROGRESS_MS = 2_000;
const CLEAR_LINE = '\r\x1b[K';

const isLive = process.stderr.isTTY && process.env.TERM !== 'dumb';
let progress = '';
let isDrawn = false;
let timer: NodeJS.Timeout | undefined;

/** Writes lines to standard error, above the progress line. */
export function say(text: string): void {
  erase();
  process.stderr.write(`${printable(text)}\n`);
  if (isLive && progress) showProgress(progress);
}

/** On a terminal, one line that is redrawn. When piped, a plain line now and then. */
export function showProgress(text: string): void {
  progress = oneLine(text);
  timer ??= setTimeout(draw, isLive ? REDRAW_MS : PIPED_PROGRESS_MS).unref();
}

export function endProgress(): void {
  clearTimeout(timer);
  timer = undefined;
  progress = '';
  erase();
}

function draw(): void {
  timer = undefined;
  isDrawn = isLive;
  // A line that wraps could not be erased.
  const width = (process.stderr.columns || 80) - 1;
  process.stderr.write(isLive ? CLEAR_LINE + progress.slice(0, width) : `${progress}\n`);
}

function erase(): void {
  if (isDrawn) process.stderr.write(CLEAR_LINE);
  isDrawn = false;
}
