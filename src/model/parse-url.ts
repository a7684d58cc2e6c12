/** Node 20 lacks `URL.parse`, and its `URL.canParse` starts to refuse hosts with Latin-1 letters after a few thousand calls. */
export function parseUrl(address: string, base?: string | URL): URL | undefined {
  try {
    return new URL(address, base);
  } catch {
    return undefined;
  }
}
