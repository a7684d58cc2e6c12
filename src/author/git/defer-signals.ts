const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Defers Ctrl-C and other termination signals until `step` has finished. */
export async function withSignalsDeferred(step: () => Promise<void>): Promise<void> {
  let received: NodeJS.Signals | undefined;
  const hold = (signal: NodeJS.Signals): void => void (received = signal);
  for (const signal of SIGNALS) process.on(signal, hold);
  try {
    await step();
  } finally {
    for (const signal of SIGNALS) process.off(signal, hold);
    if (received) process.kill(process.pid, received);
  }
}
