import type { Database } from "./database";

export interface StoredSubscription {
  /** The hash under which the browser's grant is stored. */
  grantId: string;
  endpoint: string;
  p256dh: string;
  auth: string;
}

export class PushSubscriptionStore {
  constructor(private readonly database: Database) {}

  /** Replaces the grant's earlier subscription, and any other with the same endpoint. */
  set({ grantId, endpoint, p256dh, auth }: StoredSubscription): void {
    const sql = "INSERT OR REPLACE INTO push_subscriptions VALUES (?, ?, ?, ?)";
    this.database.run(sql, grantId, endpoint, p256dh, auth);
  }

  list(): StoredSubscription[] {
    return this.database.all("SELECT grant_hash AS grantId, endpoint, p256dh, auth FROM push_subscriptions");
  }

  delete(grantId: string): void {
    this.database.run("DELETE FROM push_subscriptions WHERE grant_hash = ?", grantId);
  }
}
