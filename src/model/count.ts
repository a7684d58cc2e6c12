/** `12345` as `12,345`, without the cost of loading Intl. */
export function formatNumber(count: number): string {
  return String(count).replace(/\B(?=(?:\d{3})+$)/g, ",");
}

export function counted(count: number, one = "status", many = "statuses"): string {
  return `${formatNumber(count)} ${count === 1 ? one : many}`;
}
