/** Node 20's own `URL.canParse` starts to refuse hosts with Latin-1 letters once it has been called a few thousand times. */
export function canParseUrl(address: string, base?: string | URL): boolean {
  try {
    new URL(address, base);
    return true;
  } catch {
    return false;
  }
}
