/** `12345` as `12,345`, without the cost of loading Intl. */
export function formatNumber(count: number): string {
  return count < 1000 ? String(count) : String(count).replace(/\B(?=(?:\d{3})+$)/g, ",");
}

/** Returns the length in UTF-8. Avoids Buffer, because the model also runs in the browser. */
export function byteLength(text: string): number {
  return new TextEncoder().encode(text).length;
}

export function counted(count: number, one = "status", many = "statuses"): string {
  return `${formatNumber(count)} ${count === 1 ? one : many}`;
}
