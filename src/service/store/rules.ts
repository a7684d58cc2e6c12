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

  /** Someone can be muted and trusted at once, so mutes are kept apart from the verdicts. */
  isMuted(names: readonly string[]): boolean {
    const sql = "SELECT 1 FROM mutes WHERE who IN (SELECT value FROM json_each(?)) LIMIT 1";
    return this.database.value(sql, JSON.stringify(names)) !== undefined;
  }

  /** Returns whether that changed anything. */
  setMuted(who: string, isMuted: boolean): boolean {
    const sql = isMuted ? "INSERT OR IGNORE INTO mutes VALUES (?)" : "DELETE FROM mutes WHERE who = ?";
    return this.database.run(sql, who) > 0;
  }

  muted(): string[] {
    return this.database.column("SELECT who FROM mutes ORDER BY who");
  }

  list(): Rule[] {
    return this.database.all("SELECT who, verdict FROM rules ORDER BY verdict, who");
  }
}
