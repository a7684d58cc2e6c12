import { createPrivateKey, createPublicKey, generateKeyPairSync, type KeyObject } from "node:crypto";
import type { SettingStore } from "../../store/settings";

export interface KeyPair {
  privateKey: KeyObject;
  publicKeyPem: string;
}

/** The account's key pair, which is made when it is first needed. */
export class Keys {
  private parsed: { pem: string; pair: KeyPair } | undefined;

  constructor(private readonly settings: SettingStore) {}

  /** The stored key is read each time, since a restore may bring another. */
  get(): KeyPair {
    const pem = this.settings.get("key") ?? this.generate();
    if (this.parsed?.pem !== pem) {
      const publicKeyPem = createPublicKey(pem).export({ format: "pem", type: "spki" }).toString();
      this.parsed = { pem, pair: { privateKey: createPrivateKey(pem), publicKeyPem } };
    }
    return this.parsed.pair;
  }

  private generate(): string {
    const { privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
    const pem = privateKey.export({ format: "pem", type: "pkcs8" }).toString();
    this.settings.set("key", pem);
    return pem;
  }
}
