import { createPrivateKey, createPublicKey, generateKeyPairSync, type KeyObject } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { replaceFile } from "../../../files/disk";
import { utcDateTime } from "../../../model/time";
import type { Notifier } from "../../core/notifying/notifier";
import { DAY } from "../../shared/durations";
import { hashOf } from "../../shared/hash";
import { log, logError } from "../../shared/log";
import type { SettingStore } from "../../store/settings";

/** It lies outside the service's folder, so that it can tell when that has been lost. */
const FINGERPRINT_FILE = "status-git-key-fingerprint";
const WARNED_FOR = 30 * DAY;

export interface KeyPair {
  privateKey: KeyObject;
  publicKeyPem: string;
}

/** The account's key pair, which is made when it is first needed. */
export class Keys {
  private parsed: { pem: string; pair: KeyPair } | undefined;
  private readonly fingerprintFile: string;

  constructor(
    gitDirectory: string,
    private readonly settings: SettingStore,
    private readonly notifier: Pick<Notifier, "notice">,
  ) {
    this.fingerprintFile = join(gitDirectory, FINGERPRINT_FILE);
  }

  /** The stored key is read each time, since a restore may bring another. */
  get(): KeyPair {
    const pem = this.settings.get("key") ?? this.generate();
    if (this.parsed?.pem !== pem) {
      const publicKeyPem = createPublicKey(pem).export({ format: "pem", type: "spki" }).toString();
      this.parsed = { pem, pair: { privateKey: createPrivateKey(pem), publicKeyPem } };
      this.saveFingerprint(hashOf(pem));
    }
    return this.parsed.pair;
  }

  /** Says that the account's key was lost lately, until it is restored. */
  warning(): string | undefined {
    if (existsSync(this.fingerprintFile)) this.get();
    const lost = this.settings.get("lostKey");
    if (
      !lost ||
      lost.at < Date.now() - WARNED_FOR ||
      lost.fingerprint === hashOf(this.settings.get("key") ?? "")
    )
      return undefined;
    return (
      `warning: the service's folder was lost, and with it the account's key and followers. A new key was made at ${utcDateTime(lost.at)}. ` +
      "To get them back, stop the service and put back a copy of the folder status-git-service, or run status-git account restore with a saved file."
    );
  }

  private generate(): string {
    const { privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
    const pem = privateKey.export({ format: "pem", type: "pkcs8" }).toString();
    const fingerprint = this.savedFingerprint();
    if (fingerprint) this.settings.set("lostKey", { fingerprint, at: Date.now() });
    this.settings.set("key", pem);
    const warning = fingerprint && this.warning();
    if (warning) log(warning);
    if (warning) this.notifier.notice(`lost key ${fingerprint}`, warning);
    return pem;
  }

  private savedFingerprint(): string | undefined {
    return existsSync(this.fingerprintFile) ? readFileSync(this.fingerprintFile, "utf8").trim() : undefined;
  }

  private saveFingerprint(fingerprint: string): void {
    try {
      if (this.savedFingerprint() !== fingerprint) replaceFile(this.fingerprintFile, [`${fingerprint}\n`]);
    } catch (error) {
      logError(error);
    }
  }
}
