// A worker loads each helper once for all its files, so an `afterAll` in a helper would serve only the first.
const cleanUps = [];

/** Runs `cleanUp` when the current test file ends. Clean-ups run in reverse order of registration. */
export function afterFile(cleanUp) {
  cleanUps.push(cleanUp);
}

export async function endFile() {
  while (cleanUps.length > 0) await cleanUps.pop()();
}
