import type { KvKey, KvStore, KvStoreListEntry, KvStoreSetOptions } from "@fedify/fedify";

const MOST_CHARACTERS = 4_000_000;
/** What an entry costs besides its text. */
const OVERHEAD = 200;

/** Fedify's short memory of keys and activities. Strangers fill it, so the oldest entries make room. */
export class BoundedStore implements KvStore {
  private readonly entries = new Map<string, { json: string; expires: number }>();
  private size = 0;

  get<T>(key: KvKey): Promise<T | undefined> {
    const entry = this.entries.get(JSON.stringify(key));
    return Promise.resolve(entry && entry.expires > Date.now() ? (JSON.parse(entry.json) as T) : undefined);
  }

  set(key: KvKey, value: unknown, options?: KvStoreSetOptions): Promise<void> {
    const [name, json] = [JSON.stringify(key), JSON.stringify(value ?? null)];
    this.drop(name);
    this.entries.set(name, { json, expires: Date.now() + (options?.ttl?.total("milliseconds") ?? Infinity) });
    this.size += name.length + json.length + OVERHEAD;
    for (const oldest of this.entries.keys()) {
      if (this.size <= MOST_CHARACTERS) break;
      this.drop(oldest);
    }
    return Promise.resolve();
  }

  delete(key: KvKey): Promise<void> {
    return Promise.resolve(this.drop(JSON.stringify(key)));
  }

  async *list(prefix: readonly string[] = []): AsyncIterable<KvStoreListEntry> {
    for (const key of [...this.entries.keys()].map((name) => JSON.parse(name) as KvKey)) {
      const value = prefix.every((part, index) => key[index] === part) ? await this.get(key) : undefined;
      if (value !== undefined) yield { key, value };
    }
  }

  private drop(name: string): void {
    const entry = this.entries.get(name);
    if (entry && this.entries.delete(name)) this.size -= name.length + entry.json.length + OVERHEAD;
  }
}
