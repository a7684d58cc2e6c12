/** Hears how far some work has got. The words are made only if they are going to be shown. */
export type Progress = (describe: () => string) => void;
