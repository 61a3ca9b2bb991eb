// Preloaded into masters and workers: on SIGUSR2 they collect garbage and log what is left.
process.on('SIGUSR2', () => {
  globalThis.gc();
  // V8 frees dead buffers in the background, and takes them off `external` only when the next collection starts.
  globalThis.gc();
  const { heapUsed, external, rss } = process.memoryUsage();
  process.stderr.write(`${JSON.stringify({ live: heapUsed + external, rss, msg: 'memory' })}\n`);
});
