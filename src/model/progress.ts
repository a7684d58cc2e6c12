/** A progress callback. `describe` is called only if the message will be shown. */
export type Progress = (describe: () => string) => void;
