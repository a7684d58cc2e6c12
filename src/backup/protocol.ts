// What the commands and their program on the server tell each other.

/** Starts the line that the program prints before any data flows. A login script may have printed others before it. */
export const READY = "status-git: ready ";

export interface BackupRequest {
  action: "backup";
}

/** The rest of the ready line of a backup, as JSON. The archive follows that line. */
export interface ServerPlaces {
  gitDirectory: string;
  publicDirectory: string;
}

/** The archive is sent only after the ready line, since until then the shell reads the same input. */
export interface RestoreRequest {
  action: "restore";
  digest: string;
  skipsAfterPublish: boolean;
}
