/** Rejects if `work` takes too long. The work itself goes on. */
export function withTimeout<T>(work: Promise<T>, milliseconds: number): Promise<T> {
  let timer: NodeJS.Timeout;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error("no answer yet")), milliseconds);
  });
  return Promise.race([work, late]).finally(() => clearTimeout(timer));
}
