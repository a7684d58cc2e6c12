// Where a site's files are outside its repository.
import { join } from "node:path";

/** A path of the system, such as `/etc/caddy`. The variable moves them all, as `DESTDIR` does for make. */
export function systemPath(path: string): string {
  return join(process.env.STATUS_GIT_SYSTEM_ROOT || "/", path);
}

export function unitName(port: number): string {
  return `status-git-${port}.service`;
}
