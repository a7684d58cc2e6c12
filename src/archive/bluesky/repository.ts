import * as z from "zod/mini";
import { UserError } from "../../model/problem";
import { parsed } from "../post";

/** A CID, as the CBOR decoder returns it. */
const Cid = z.custom<{ toString: () => string }>((value) => value instanceof Object && "multihash" in value);
/** Versions 2 and 3 differ only in fields that are not read. */
const Commit = z.object({ did: z.string().check(z.regex(/^did:[\w.:%-]+$/)), data: Cid });
/** A node of the tree of records. Each key shares its first `p` bytes with the one before it. */
const TreeNode = z.object({
  l: z.nullish(Cid),
  e: z.array(z.object({ p: z.number(), k: z.instanceof(Uint8Array), v: Cid, t: z.nullish(Cid) })),
});

export interface RepositoryRecord {
  collection: string;
  key: string;
  /** Throws if the record is missing from the file. */
  load: () => unknown;
}

export interface BlueskyRepository {
  did: string;
  /** Sorted by key, which is chronological. */
  records: RepositoryRecord[];
  isWhole: boolean;
}

/** The header of a CAR file is a map of these two keys. */
export function isCar(bytes: Buffer): boolean {
  return /^[^]{1,3}\xA2(?:eroots|gversion)/.test(bytes.toString("latin1", 0, 16));
}

/** Walks the tree from the last commit, since an older export also contains the blocks of deleted posts. */
export async function readRepository(bytes: Buffer): Promise<BlueskyRepository> {
  const [{ CarBlockIterator }, { decode }] = await Promise.all([
    import("@ipld/car/iterator"),
    import("@ipld/dag-cbor"),
  ]);
  const car = await CarBlockIterator.fromBytes(bytes);
  const blocks = new Map<string, Uint8Array>();
  let isWhole = true;
  try {
    for await (const block of car) blocks.set(block.cid.toString(), block.bytes);
  } catch {
    isWhole = false;
  }
  const load = (cid: string): unknown => {
    const block = blocks.get(cid);
    if (!block) throw new UserError("the file lacks a part that it needs");
    return decode(block);
  };

  const commit = parsed(Commit, load(String((await car.getRoots())[0])));
  const found = new Map<string, string>();
  // A Set can grow during iteration, and visits no node twice.
  const nodes = new Set([commit.data.toString()]);
  for (const cid of nodes) {
    try {
      const { l: left, e: entries } = parsed(TreeNode, load(cid));
      let path = "";
      for (const { p: shared, k: rest, v: value } of entries) {
        path = path.slice(0, shared) + Buffer.from(rest).toString("latin1");
        found.set(path, value.toString());
        isWhole &&= blocks.has(value.toString());
      }
      for (const subtree of [left, ...entries.map(({ t }) => t)]) if (subtree) nodes.add(subtree.toString());
    } catch {
      isWhole = false;
    }
  }
  const records = [...found.keys()].sort().map((path) => {
    const [collection = "", key = ""] = path.split("/");
    return { collection, key, load: () => load(found.get(path) ?? "") };
  });
  return { did: commit.did, records, isWhole };
}
