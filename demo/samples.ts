/** The arguments of `status-git post` for each sample status. */
export const SAMPLES: string[][] = [
  [
    "--date",
    "2026-01-18T09:12:00+01:00",
    "A status is a small directory of text files. This one is the first.",
  ],
  [
    ...["--date", "2026-02-07T17:40:00+01:00", "--topic", "garden"],
    "Sowed broad beans under the cloche, a month earlier than the packet advises.",
  ],
  ["--date", "2026-02-21T08:05:00+01:00", "صباح الخير. النص يجري من اليمين إلى اليسار، كما ينبغي."],
  [
    ...["--date", "2026-03-01T21:30:00+01:00", "--cw", "How the novel ends"],
    "The lighthouse keeper wrote the letters himself.",
  ],
  [
    ...["--date", "2026-03-02T07:15:00+01:00", "--topic", "garden"],
    "Six of the twelve beans are up. The mice have the rest.",
  ],
  [
    ...["--date", "2026-03-09T18:22:00+01:00", "--attach", "harbour.png"],
    ...["--alt", "A drawing of a sailing boat on calm water, with the sun setting behind low hills"],
    "The last boat in, drawn from the harbour wall.",
  ],
  [
    ...["--date", "2026-03-14T10:15:00+01:00", "--title", "Why plain files"],
    'They will still open in thirty years, and <https://git-scm.com/>="git" remembers every word.\n\nThe only markup is links.',
  ],
];
