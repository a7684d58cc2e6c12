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
