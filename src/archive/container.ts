import { isUtf8 } from "node:buffer";
import { UserError } from "../model/problem";
import { describeSize, isStrayFile, nameOf } from "../model/tree";

export interface Member {
  size: number;
  load: () => Promise<Buffer>;
}

/** The input is not damaged but of the wrong kind. The message says what to pass instead. */
export class WrongInput extends UserError {}

const MAX_MEMBERS = 2_000_000;
/** The size limit for a file of posts, which is loaded into memory whole. */
export const MAX_DATA_FILE_BYTES = 512 << 20;
/** A feed is parsed whole, which takes many times its size. */
export const MAX_FEED_BYTES = 128 << 20;
/**
 * Data files are matched case-insensitively, as copying can change case. They say what is private, so none may be
 * missed.
 */
const DATA_FILE = /\.(?:js|json|csv)$/i;

/** Returns the size limit to report for a file that is too large to detect by content. */
export function limitByName(name: string): number {
  return /\.(?:car|js)$|(?:^|\/)outbox\.json$/i.test(name) ? MAX_DATA_FILE_BYTES : MAX_FEED_BYTES;
}

function plainName(writtenName: string): string {
  return writtenName.replaceAll("\\", "/").replace(/^(?:\.\/)+/, "");
}

/**
 * The regular files of a folder or an archive. A name is only used as a key, never opened as a path, so an archive
 * cannot refer to anything outside itself.
 */
export class Container {
  /** The data files whose encoding had to be guessed, as they were not UTF-8 and declared none. */
  readonly guessedEncodings = new Set<string>();
  private readonly members = new Map<string, Member>();
  /** Members by NFC name, as macOS archives have NFD names while the posts refer to them as typed. */
  private readonly decomposed = new Map<string, Member>();
  private readonly dataFilesInLowerCase = new Map<string, Member>();
  private sortedNames: string[] | undefined;

  constructor(readonly close: () => void = () => undefined) {}

  add(writtenName: string, member: Member): void {
    const name = plainName(writtenName);
    if (/^\/|(?:^|\/)(?:\.\.|\.git|__MACOSX)\//.test(name)) return;
    if (this.members.size >= MAX_MEMBERS) throw new UserError(`it holds more than ${MAX_MEMBERS} files`);
    this.members.set(name, member);
    if (name !== name.normalize()) this.decomposed.set(name.normalize(), member);
    if (DATA_FILE.test(name)) this.dataFilesInLowerCase.set(name.toLowerCase(), member);
    this.sortedNames = undefined;
  }

  /** A second name for a file that was added before. */
  addHardLink(writtenName: string, target: string): void {
    const member = this.members.get(plainName(target));
    if (member) this.add(writtenName, member);
  }

  /** Returns the names sorted, without the stray files that file managers leave behind. */
  names(): readonly string[] {
    return (this.sortedNames ??= [...this.members.keys()]
      .filter((name) => this.members.size === 1 || !isStrayFile(nameOf(name)))
      .sort());
  }

  sizeOf(name: string): number | undefined {
    return this.member(name)?.size;
  }

  /** Like `read`, for a file that will be decoded as text. */
  async readText(name: string, limit = MAX_DATA_FILE_BYTES): Promise<Buffer> {
    const bytes = await this.read(name, limit);
    const declaresEncoding = /^(?:\xFF\xFE|\xFE\xFF|<\?xml[^>]*encoding=.(?!utf))/i.test(
      bytes.toString("latin1", 0, 100),
    );
    if (!declaresEncoding && !isUtf8(bytes)) this.guessedEncodings.add(name);
    return bytes;
  }

  async read(name: string, limit: number): Promise<Buffer> {
    const member = this.member(name);
    if (!member) throw new UserError(`${name} is not in the archive`);
    if (member.size > limit) {
      throw new UserError(
        `${name} is ${describeSize(member.size)}, over the limit of ${describeSize(limit)}`,
      );
    }
    return member.load();
  }

  private member(name: string): Member | undefined {
    const composed = name.normalize();
    return (
      this.members.get(name) ??
      this.members.get(composed) ??
      this.decomposed.get(composed) ??
      this.dataFilesInLowerCase.get(name.toLowerCase())
    );
  }
}
