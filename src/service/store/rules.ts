import type { Database } from "./database";

export interface Rule {
  /** An account's address, `@name@host` or a host. */
  who: string;
  verdict: "trust" | "block";
}

export class RuleStore {
  constructor(private readonly database: Database) {}

  verdictOn(who: string): Rule["verdict"] | undefined {
    return this.database.value("SELECT verdict FROM rules WHERE who = ?", who);
  }

  /** Whether any of `names` has that verdict. */
  hasVerdict(verdict: Rule["verdict"], names: readonly string[]): boolean {
    const sql = "SELECT 1 FROM rules WHERE verdict = ? AND who IN (SELECT value FROM json_each(?)) LIMIT 1";
    return this.database.value(sql, verdict, JSON.stringify(names)) !== undefined;
  }

  set({ who, verdict }: Rule): void {
    this.database.run("INSERT OR REPLACE INTO rules VALUES (?, ?)", who, verdict);
  }

  /** Returns whether there was one. */
  delete(who: string): boolean {
    return this.database.run("DELETE FROM rules WHERE who = ?", who) > 0;
  }

  list(): Rule[] {
    return this.database.all("SELECT who, verdict FROM rules ORDER BY verdict, who");
  }
}
