import { createPrivateKey, createPublicKey, generateKeyPairSync } from "node:crypto";
import * as z from "zod/mini";
import { Records, type StateFolder } from "../state";

const Key = z.object({ privateKey: z.string() });
const Profile = z.object({
  /** Of what followers were last told. */
  fingerprint: z.optional(z.string()),
  /** The actor's id for each of `alsoKnownAs` in `site.json`. */
  aliases: z.record(z.string(), z.string()),
});
const Move = z.object({ movedTo: z.string() });

const RSA = { name: "RSASSA-PKCS1-v1_5", hash: "SHA-256" };

async function importPair(pem: string): Promise<CryptoKeyPair> {
  const jwk = (key: { export: (options: { format: "jwk" }) => object }): JsonWebKey =>
    key.export({ format: "jwk" });
  return {
    privateKey: await crypto.subtle.importKey("jwk", jwk(createPrivateKey(pem)), RSA, true, ["sign"]),
    publicKey: await crypto.subtle.importKey("jwk", jwk(createPublicKey(pem)), RSA, true, ["verify"]),
  };
}

/** What the account has that `site.json` cannot hold. Each kind has one record, called `main`. */
export class Identity {
  readonly keys: Records<z.infer<typeof Key>>;
  readonly profiles: Records<z.infer<typeof Profile>>;
  readonly moves: Records<z.infer<typeof Move>>;
  private imported: [pem: string, Promise<CryptoKeyPair>] | undefined;

  constructor(state: StateFolder) {
    this.keys = new Records(state.folder("key"), Key);
    this.profiles = new Records(state.folder("profile"), Profile);
    this.moves = new Records(state.folder("move"), Move);
  }

  /** Read each time, since a restore may bring another. */
  keyPair(): Promise<CryptoKeyPair> {
    const pem = this.keys.get("main")?.privateKey ?? this.makeKey();
    if (this.imported?.[0] !== pem) this.imported = [pem, importPair(pem)];
    return this.imported[1];
  }

  private makeKey(): string {
    const { privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
    const pem = privateKey.export({ format: "pem", type: "pkcs8" }).toString();
    this.keys.set("main", { privateKey: pem });
    return pem;
  }
}
